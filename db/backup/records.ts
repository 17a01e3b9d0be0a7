// The lines of a backup: a header, then rows, sequences and large objects, then an end mark.
import { z } from 'zod'
import { catalogSchema } from './format-1/catalog.ts'

export const FORMAT = 2

/** It is carried like any table, but is not counted among the site's. */
export const HISTORY = 'portico.migrations'

const stepSchema = z.object({
  name: z.string(),
  schema: z.string().nullable(),
  sql: z.string(),
  fallback: z.object({ sql: z.string(), difference: z.string() }).optional(),
  isOptional: z.boolean(),
})

export const tableSchema = z.object({
  name: z.string(),
  schema: z.string(),
  /** The table that its rows are inserted into. */
  root: z.string(),
  /** Whether its name without the schema led to it. */
  isVisible: z.boolean().default(false),
  /** Those whose values are carried. A generated one is computed again. */
  columns: z.array(z.object({ name: z.string(), type: z.string() })),
})

const schemaSchema = z.object({
  beforeRows: z.array(stepSchema),
  afterRows: z.array(stepSchema),
  tables: z.array(tableSchema),
  /** Those that belong to another role than the site's. */
  otherSchemas: z.array(z.string()),
  notCarried: z.array(z.string()),
})

const commonSchema = z.object({
  createdAt: z.string(),
  /** The keyring's id, which names the secret without revealing it. */
  secretId: z.string(),
  migrations: z.array(z.object({ owner: z.string(), name: z.string(), checksum: z.string() })),
})

export const headerSchema = z.discriminatedUnion('porticoBackup', [
  commonSchema.extend({ porticoBackup: z.literal(1), catalog: catalogSchema }),
  commonSchema.extend({ porticoBackup: z.literal(FORMAT), schema: schemaSchema }),
])

// Each value is PostgreSQL's own text for it, so nothing passes through a JavaScript number or date.
const rowSchema = z.array(z.string().nullable())
const pieceSchema = z.object({ largeObject: z.string(), offset: z.number(), hex: z.string() })

export const entrySchema = z.union([
  z.object({ table: z.string(), rows: z.array(rowSchema) }),
  z.object({
    sequence: z.string(),
    schema: z.string().optional(),
    value: z.string(),
    isCalled: z.boolean(),
  }),
  pieceSchema,
  z.object({ end: z.literal(true) }),
])

export type Step = z.infer<typeof stepSchema>
export type Table = z.infer<typeof tableSchema>
export type Schema = z.infer<typeof schemaSchema>
export type Header = z.infer<typeof headerSchema>
export type Row = z.infer<typeof rowSchema>
export type Piece = z.infer<typeof pieceSchema>
export type Entry = z.infer<typeof entrySchema>
