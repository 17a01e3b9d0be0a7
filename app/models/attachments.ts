import { getExtension } from 'hono/utils/mime'
import { z } from 'zod'
import { isAccepted, sniffType } from '../files/sniff.ts'
import { FileStore, type StoredFile } from '../files/store.ts'
import type { Language } from '../shared/languages/language.ts'
import type { Access } from './access.ts'
import type { Asker } from './asker.ts'
import type { FileLimits } from './field.ts'
import type { AnyRow } from './options.ts'

const storedFile = z.object({
  id: z.string(),
  name: z.string(),
  type: z.string(),
  size: z.number(),
})

export type Attachment = File | StoredFile

/** What a column holds. */
export function filesIn(value: unknown): StoredFile[] {
  return [value].flat().flatMap((each) => storedFile.safeParse(each).data ?? [])
}

/** Why this file cannot go in that field, if it cannot. */
export async function problemWith(
  file: Attachment,
  limits: FileLimits,
  language: Language,
): Promise<string | undefined> {
  const { t } = language
  const name = file.name.slice(-200).toWellFormed()
  if (file.size === 0) return t('"{name}" is empty.', { name })
  if (file.size > limits.maxBytes)
    return t('"{name}" is over {size}.', { name, size: sizeOf(limits.maxBytes, language) })
  const type = file instanceof File ? await sniffType(file) : file.type
  if (isAccepted(type, limits.accept)) return undefined
  const kinds = limits.accept?.map((each) => describeType(each, language)).join(', ')
  return t('"{name}" is not of a kind that is taken here: {kinds}.', { name, kinds })
}

function describeType(type: string, { t }: Language): string {
  return type === 'image/*' ? t('pictures') : (getExtension(type)?.toUpperCase() ?? type)
}

/** A stored file is taken only if the field has it already, or the asker has just uploaded it. */
export async function checkAttachments(
  asker: Asker,
  limits: FileLimits,
  given: unknown,
  before: unknown,
): Promise<{ files: Attachment[]; problems: string[] }> {
  const { language, services, user } = asker
  const wanted = [given ?? []].flat()
  const had = filesIn(before)
  const waiting = await new FileStore(services).findWaiting(
    filesIn(wanted).map(({ id }) => id),
    user.id,
  )
  const files: Attachment[] = []
  const problems: (string | undefined)[] = []
  for (const each of wanted) {
    const id = filesIn(each)[0]?.id
    const file = each instanceof File ? each : [...had, ...waiting].find((known) => known.id === id)
    if (!file) problems.push(language.t('A file is no longer there. Choose it again.'))
    else if (!files.includes(file)) files.push(file)
    if (file && !had.some((known) => known === file))
      problems.push(await problemWith(file, limits, language))
  }
  if (files.length > Math.max(limits.maxFiles, had.length))
    problems.push(language.t('Attach at most {count} files.', { count: limits.maxFiles }))
  return { files, problems: problems.filter((each) => each !== undefined) }
}

/** Stores the new ones, and gives the column's value. */
export async function storeAttachments(
  asker: Asker,
  { isMany }: FileLimits,
  given: unknown,
): Promise<unknown> {
  const stored: unknown[] = []
  for (const file of [given ?? []].flat())
    stored.push(file instanceof File ? await new FileStore(asker.services).add(file) : file)
  return isMany ? stored : (stored[0] ?? null)
}

/** Ties to a row the files that it has gained, and deletes those that it has lost. */
export async function followRow(
  { definition, asker }: Access,
  before: AnyRow | undefined,
  after: AnyRow | undefined,
): Promise<void> {
  const idsIn = (row: AnyRow | undefined): string[] =>
    definition.fields
      .flatMap(({ key, files }) => (files ? filesIn(row?.[key]) : []))
      .map(({ id }) => id)
  const [had, has] = [idsIn(before), idsIn(after)]
  const holder = { tableName: definition.name, rowId: String((after ?? before)?.id) }
  const store = new FileStore(asker.services)
  await store.attach(
    has.filter((id) => !had.includes(id)),
    holder,
  )
  await store.release(
    had.filter((id) => !has.includes(id)),
    holder,
  )
}

export function sizeOf(bytes: number, { number }: Language): string {
  const [unit, size] =
    bytes >= 2 ** 20 ? ['megabyte', bytes / 2 ** 20] : ['kilobyte', Math.ceil(bytes / 1024)]
  return number(size, { style: 'unit', unit, maximumFractionDigits: 1 })
}
