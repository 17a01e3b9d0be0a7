import { Control } from 'portico'
import { z } from 'zod'

const LONGEST_FILE = 5_000_000
/** More would outlast the request. */
const MOST_CLEAR_TEXT = 50

const file = z
  .file()
  .max(LONGEST_FILE, { message: 'Send at most 5 MB. The command line takes more.' })
const word = z.string().trim().max(200).default('')
const dateOrder = z.enum(['dmy', 'mdy', 'ymd']).optional()
const upload = z.object({
  file,
  groups: file.optional(),
  from: word,
  hash: word,
  only_group: word,
  table: word,
  hash_settings: z.string().max(2000).default(''),
  update: z.stringbool().default(false),
  date_order: dateOrder.or(z.literal('').transform(() => undefined)),
  map: z.string().max(20_000).default(''),
  invite: z.stringbool().default(false),
})
const kept = z.object({
  file: z.string(),
  groups: z.string().optional(),
  options: z.object({
    from: z.string(),
    hash: z.string(),
    onlyGroup: z.string(),
    dateOrder,
    table: z.string(),
    hashSettings: z.string(),
    update: z.boolean(),
    invite: z.boolean(),
    map: z.record(z.string(), z.string()),
  }),
})

export default class ImportControl extends Control {
  static bodyBytes = 4 * LONGEST_FILE

  async launch(): Promise<void> {
    return this.input.get('sealed') ? this.#confirm() : this.#preview()
  }

  async #preview(): Promise<void> {
    const {
      file,
      groups,
      from,
      hash,
      only_group,
      date_order,
      map,
      invite,
      table,
      hash_settings,
      update,
    } = await this.validate(upload)
    const pairs = map
      .split(/[\r\n]+/)
      .filter((line) => line.trim())
      .map(readPair)
    const options = {
      from,
      hash,
      onlyGroup: only_group,
      dateOrder: date_order,
      table,
      hashSettings: hash_settings,
      update,
      invite,
      map: Object.fromEntries(pairs),
    }
    const [bytes, groupBytes] = [
      Buffer.from(await file.arrayBuffer()),
      groups && Buffer.from(await groups.arrayBuffer()),
    ]
    const outcome = await this.accounts.import(bytes, {
      ...options,
      groups: groupBytes,
      dryRun: true,
    })
    if (!outcome.ok) this.reject(outcome.errors)
    if (outcome.report.clearText > MOST_CLEAR_TEXT) {
      this.reject({
        file: this.t('Hashing so many passwords takes too long here. Use the command line.'),
      })
    }
    // The file travels with the next form, encrypted, so that nothing is stored before it is confirmed.
    const sealed = this.seal('import', {
      file: bytes.toString('base64'),
      groups: groupBytes?.toString('base64'),
      options,
    })
    this.render('admin/users/preview', { report: outcome.report, name: file.name, invite, sealed })
  }

  async #confirm(): Promise<void> {
    const { data } = kept.safeParse(this.unseal('import', this.input.get('sealed')))
    if (!data) this.reject(this.t('Please upload the file again.'))
    const groups = data.groups ? Buffer.from(data.groups, 'base64') : undefined
    const skipInvalid = Boolean(this.input.get('skip_invalid'))
    const outcome = await this.accounts.import(Buffer.from(data.file, 'base64'), {
      ...data.options,
      groups,
      skipInvalid,
    })
    if (!outcome.ok) this.reject(outcome.errors)
    if (!outcome.report.isApplied)
      this.reject(this.t('Nothing was imported, because the file has bad rows.'))
    this.flash(
      this.t('{count} accounts are imported.', {
        count: outcome.report.added + outcome.report.updated,
      }),
    )
    return this.redirect('admin/users')
  }
}

/** A line may be copied from a message, with its flag and its quotes. */
function readPair(line: string): [string, string] {
  const pair = line.trim().replace(/^--map /, '')
  const at = pair.includes('=') ? pair.lastIndexOf('=') : pair.length
  const column = pair.slice(0, at).trim()
  return [column.replace(/^'(.*)'$/, '$1'), pair.slice(at + 1).trim()]
}
