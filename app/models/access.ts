import { eq, type SQL } from 'drizzle-orm'
import { type Answer, allOf, combine, join, type RowRule } from '../access/row-rules.ts'
import { type Gate, passes } from '../access/visit.ts'
import type { Asker } from './asker.ts'
import type { Definition, Operation } from './definition.ts'
import type { Field } from './field.ts'
import type { AnyRow } from './options.ts'

/** What one asker may do with one model. Every way to a row goes through here. */
export class Access {
  /** The fields that they may see. */
  readonly fields: Field[]

  constructor(
    readonly definition: Definition,
    readonly asker: Asker,
  ) {
    this.fields = definition.fields.filter(({ options }) => this.passes(options.read))
  }

  passes(gate: Gate | undefined): boolean {
    return !gate || this.asker.isUnrestricted || passes(gate, this.asker.visit)
  }

  answer(rules: readonly RowRule[]): Answer {
    return this.asker.isUnrestricted || combine('or', rules, this.asker.visit)
  }

  /** Nobody changes or deletes a row that they may not see. */
  allows(operation: Operation): Answer {
    const { rules } = this.definition
    const needsSight = operation === 'update' || operation === 'delete'
    return join('and', [this.answer(rules[operation]), !needsSight || this.answer(rules.read)])
  }

  where(operation: Operation): SQL {
    return allOf(this.allows(operation))
  }

  /** The condition for the row that a text from a request names. One that can be no id matches nothing. */
  hasId(id: unknown): Answer {
    const parsed = this.parseId(id)
    return parsed !== undefined && eq(this.definition.table.id, parsed)
  }

  parseId(id: unknown): unknown {
    const parsed = this.definition.idKind.parse(String(id ?? ''), this.asker.language)
    return 'value' in parsed ? parsed.value : undefined
  }

  field(key: string): Field | undefined {
    return this.fields.find((field) => field.key === key)
  }

  /** By code that acts for them. A column that is not declared is that code's own business. */
  maySet(key: string, isNew = true): boolean {
    if (this.asker.isUnrestricted) return true
    const { fields, options } = this.definition
    const field = fields.find((each) => each.key === key)
    const isFixed = key === options.owner || (key === options.team && !isNew)
    if (key === 'id' || (isFixed && !field?.options.write)) return false
    // A team's gate is for moving a row. A new one may go wherever the rule allows.
    const isFree = key === options.team && isNew
    return !field || (this.fields.includes(field) && (isFree || this.passes(field.options.write)))
  }

  /** The fields of their form. */
  editable(isNew: boolean): Field[] {
    return this.fields.filter(
      ({ key, options, isComputed }) => !isComputed && !options.readOnly && this.maySet(key, isNew),
    )
  }

  /** Of a whole row, what they may see. */
  visiblePart(stored: AnyRow): AnyRow {
    return Object.fromEntries(
      ['id', ...this.fields.map(({ key }) => key)].map((key) => [key, stored[key]]),
    )
  }
}
