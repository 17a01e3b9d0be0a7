// Format 1 has only an outline of the schema, and counts on the migrations to make the rest.
import { z } from 'zod'

// Every name here is quoted and has its schema, because the search path is emptied while reading.
export const catalogSchema = z.object({
  schemas: z.array(z.string()),
  enums: z.array(z.object({ name: z.string(), labels: z.string() })),
  sequences: z.array(
    z.object({
      name: z.string(),
      options: z.string(),
      /** The table and the bare column that it numbers, which find it when its name differs. */
      owner: z
        .object({ table: z.string(), column: z.string(), isIdentity: z.boolean() })
        .nullable(),
    }),
  ),
  tables: z.array(
    z.object({
      name: z.string(),
      columns: z.array(
        z.object({
          name: z.string(),
          type: z.string(),
          definition: z.string(),
          isGenerated: z.boolean(),
        }),
      ),
      constraints: z.array(z.object({ definition: z.string(), isForeign: z.boolean() })),
      indexes: z.array(z.string()),
    }),
  ),
})

/** Enough of the structure to load the rows, and to make a table that no migration makes. */
export type Catalog = z.infer<typeof catalogSchema>
