import { is, SQL } from 'drizzle-orm'
import { z } from 'zod'
import { keysIn } from '../access/row-rules.ts'
import type { Gate } from '../access/visit.ts'
import { callable, count, section, text, withMethods } from '../shared/setting-parts.ts'
import { SetupError } from '../shared/setup-error.ts'
import { TYPE_NAMES } from './options.ts'

const isGate = (value: unknown): value is Gate => typeof value === 'function'
const isRule = (value: unknown): boolean => isGate(value) || is(value, SQL)

export const rulesSchema = z.custom(
  (value) => [value].flat().every(isRule),
  'must be a gate, a condition, or a list of them',
)

export const isModel = (value: unknown): boolean =>
  typeof value === 'function' || (value instanceof Object && 'table' in value && 'for' in value)

const fieldGate = z.custom(
  (value) => isGate(value) && keysIn(value).length === 0,
  'must be a gate, such as group("staff"), since it is asked about the person and never the row. If that differs by row, keep the field in a child table with a rule of its own.',
)

// `exactOptional` for whatever closes something: a gate that an import left undefined must not open it.
const fieldSchema = section({
  type: z
    .union(
      [z.enum(TYPE_NAMES), withMethods('parse')],
      `must be one of ${TYPE_NAMES.join(', ')}, or a kind of your own`,
    )
    .optional(),
  label: text.optional(),
  hint: text.optional(),
  required: z.boolean().optional(),
  readOnly: z.boolean().optional(),
  read: fieldGate.exactOptional(),
  write: fieldGate.exactOptional(),
  validate: callable().optional(),
  maxLength: count.optional(),
  options: z
    .union([z.array(text).min(1), z.record(text, text)], 'must list the choices')
    .optional(),
  currency: z
    .string()
    .regex(/^[A-Z]{3}$/, 'must be a code such as EUR')
    .optional(),
  from: z.custom(isModel, 'must be a model, or a function that returns one').exactOptional(),
  among: z.union([text, rulesSchema], "must be a group's name, or a rule").optional(),
  accept: z
    .array(
      z.string().regex(/^[\w.+-]+\/([\w.+-]+|\*)$/, 'must be a type such as image/png or image/*'),
    )
    .optional(),
  maxBytes: count.optional(),
  maxFiles: count.optional(),
  uniqueAcrossTeams: z.boolean().optional(),
})

export const modelSchema = section({
  fields: z.record(z.string(), fieldSchema),
  read: rulesSchema.optional(),
  write: rulesSchema.optional(),
  create: rulesSchema.exactOptional(),
  update: rulesSchema.exactOptional(),
  delete: rulesSchema.exactOptional(),
  owner: text.optional(),
  team: text.optional(),
  title: text.optional(),
  sort: text.optional(),
  label: text.optional(),
  plural: text.optional(),
  history: z.union([z.boolean(), callable()], 'must be true, or a gate').optional(),
  constraints: z.record(text, text).optional(),
  hooks: section({
    beforeSave: callable().optional(),
    afterCreate: callable().optional(),
    afterUpdate: callable().optional(),
    beforeDelete: callable().optional(),
  }).optional(),
})

/** `subject` begins the message, as in `The model of "tickets"`. */
export function checkOptions(subject: string, schema: z.ZodType, options: unknown): void {
  const [issue] = schema.safeParse(options).error?.issues ?? []
  if (issue)
    throw new SetupError(
      `${subject}: ${[issue.path.join('.'), issue.message].filter(Boolean).join(': ')}`,
    )
}
