import { sql } from 'drizzle-orm'
import { QueryError } from '../../db/errors.ts'
import { isHeldByOtherRows } from '../../db/refusals.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { reject, WHOLE_FORM } from '../web/request/validation.ts'
import type { Access } from './access.ts'

const NOT_ALLOWED = phrase('This value is not allowed.')
const MESSAGES: Record<string, Phrase> = {
  '23505': phrase('This is taken already.'),
  '23P01': phrase('This is taken already.'),
  '23503': phrase('Choose one of the options.'),
  '23514': NOT_ALLOWED,
  // Too long for its index.
  '54000': NOT_ALLOWED,
}

/** Turns a refusal by one of the table's constraints into a message at its field. None quotes a value. */
export async function explainRefusals<T>(access: Access, writing: Promise<T>): Promise<T> {
  try {
    return await writing
  } catch (error) {
    const { t } = access.asker.language
    if (isHeldByOtherRows(error))
      reject(t('This cannot be deleted while other records refer to it.'))
    const { code = '', constraint } = QueryError.behind(error) ?? {}
    const message = MESSAGES[code]
    if (!message || !constraint) throw error
    const own = access.definition.options.constraints?.[constraint]
    const words = await wordsIn(access, constraint)
    if (!words && code !== '23503') throw error
    // Rows of another table refer to the value that was to be changed.
    if (!words) reject(t('This cannot be changed while other records refer to it.'))
    // Of a key such as (team, name), or a check such as ends > starts, the last in the form is what a person would change.
    const [field] = access
      .editable(true)
      .filter(({ column }) => words.includes(column.name))
      .reverse()
      .sort((a, b) => Number(a.type === 'team') - Number(b.type === 'team'))
    reject({ [field?.key ?? WHOLE_FORM]: own ? t(own) : t(...message) })
  }
}

/** The names in the definition of one of the table's constraints or indexes. Undefined if it has none of that name. */
async function wordsIn(
  { definition, asker }: Access,
  constraint: string,
): Promise<string[] | undefined> {
  const table = sql`to_regclass(${definition.name.replace(/[^.]+/g, '"$&"')})`
  const [found] = await asker.services.db.execute<{ text: string }>(sql`
    select pg_get_constraintdef(oid) as text from pg_constraint where conrelid = ${table} and conname = ${constraint}
    union all
    select pg_get_indexdef(indexrelid) from pg_index join pg_class on oid = indexrelid
    where indrelid = ${table} and relname = ${constraint}`)
  const columns = found?.text.replace(/^[^(]*|'[^']*'|::\w+| (REFERENCES|WHERE) .*/gs, '')
  return columns?.match(/[\p{L}\d_]+/gu) ?? undefined
}
