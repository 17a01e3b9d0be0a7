import { eq, inArray, sql } from 'drizzle-orm'
import { type Answer, allOf } from '../access/row-rules.ts'
import type { Access } from './access.ts'
import type { Asker } from './asker.ts'
import { contains } from './criteria.ts'
import type { Field } from './field.ts'
import { type Occasion, offeredBy } from './offers.ts'
import { type Target, targetOf } from './relations.ts'

/** A picker with more rows than this is searched, not listed. */
const MOST_LISTED = 100
const MOST_MATCHES = 10

export interface Choice {
  id: unknown
  title: string
}

/** Offers, finds and checks the rows that a field may name. All three use the one condition. */
export class Picker {
  readonly #target: Target
  readonly #offered: Answer
  readonly #asker: Asker

  constructor(
    private readonly field: Field,
    access: Access,
    occasion: Occasion = { operation: 'read' },
  ) {
    this.#asker = access.asker
    this.#target = targetOf(field, access.asker)
    this.#offered = offeredBy(field, access, occasion)
  }

  /** Undefined if there are too many. */
  async all(): Promise<Choice[] | undefined> {
    const choices = await this.#select(this.#offered, MOST_LISTED + 1)
    if (choices.length > MOST_LISTED) return undefined
    const isRepeated = ({ title }: Choice): boolean =>
      choices.filter((each) => each.title === title).length > 1
    return this.#inOrder(choices).map((each) =>
      isRepeated(each) ? { ...each, title: labelFor(each) } : each,
    )
  }

  async offers(id: unknown): Promise<boolean> {
    const { table } = this.#target
    return (await this.#select(allOf(this.#offered, eq(table.id, id)), 1)).length > 0
  }

  /** For what was typed into its search box: a title, a part of one, or `#` and an id. */
  async search(text: string): Promise<{ matches: Choice[]; isExact: boolean }> {
    const { table, title } = this.#target
    const id = this.field.kind.parse(/#(\S+)$/.exec(text)?.[1] ?? '', this.#asker.language)
    const byId =
      'value' in id && id.value !== ''
        ? await this.#select(allOf(this.#offered, eq(table.id, id.value)), 1)
        : []
    // A title may end in "#2" as well.
    const [named] = byId.filter((choice) => [`#${choice.id}`, labelFor(choice)].includes(text))
    if (named) return { matches: [named], isExact: true }
    const exact = await this.#select(
      allOf(this.#offered, sql`lower(${title}) = lower(${text})`),
      MOST_MATCHES,
    )
    const matches =
      exact.length > 0
        ? exact
        : await this.#select(allOf(this.#offered, contains(title, text)), MOST_MATCHES)
    return { matches: this.#inOrder(matches), isExact: exact.length === 1 }
  }

  /** By id as text, for those that may be seen. */
  async titlesOf(ids: unknown[]): Promise<Map<string, string>> {
    const { table, visible } = this.#target
    const choices =
      ids.length > 0 ? await this.#select(allOf(visible, inArray(table.id, ids)), ids.length) : []
    return new Map(choices.map(({ id, title }) => [String(id), title]))
  }

  /** In no order, so that the database can stop at the limit. */
  async #select(condition: Answer, limit: number): Promise<Choice[]> {
    const { table, title } = this.#target
    return this.#asker.services.db
      .select({ id: table.id, title: sql<string>`${title}` })
      .from(table)
      .where(allOf(condition))
      .limit(limit)
  }

  #inOrder(choices: Choice[]): Choice[] {
    const { compare } = new Intl.Collator(this.#asker.language.tag, { numeric: true })
    return choices.sort((a, b) => compare(a.title, b.title) || compare(String(a.id), String(b.id)))
  }
}

/** What a search box holds for a row, and takes back. */
export function labelFor({ id, title }: Choice): string {
  return title === `#${id}` ? title : `${title} #${id}`
}
