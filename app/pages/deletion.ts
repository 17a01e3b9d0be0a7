import { allOf, join } from '../access/row-rules.ts'
import { orderOf } from '../models/criteria.ts'
import { missing, selectRows } from '../models/select.ts'
import { forbidden } from '../models/write.ts'
import type { Query } from '../shared/site-url.ts'
import { titleOfRow } from './cells.ts'
import type { Subject } from './subject.ts'

export interface DeletionData {
  /** Those that the reader may delete. */
  rows: { id: string; title: string }[]
  /** Those of a selection that they may not, and which are left alone. */
  spared: { id: string; title: string }[]
  /** For the form. */
  target: { action: string | undefined; query: Query | undefined }
  cancel: string | undefined
}

export async function deletionData(
  subject: Subject,
  cancel: string | undefined,
): Promise<DeletionData> {
  const { access, ids, where, links } = subject
  const { definition } = access
  const found = await selectRows(access, {
    where: allOf(
      where,
      join(
        'or',
        ids.map((id) => access.hasId(id)),
      ),
    ),
    order: orderOf(access),
    fields: access.fields.filter((field) => field === definition.title),
    extras: { mayDelete: access.answer(definition.rules.delete) },
  })
  const named = (mayDelete: boolean): DeletionData['rows'] =>
    found
      .filter(({ extras }) => Boolean(extras.mayDelete) === mayDelete)
      .map((each) => ({ id: String(each.row.id), title: titleOfRow(subject, each) }))
  const rows = named(true)
  if (found.length === 0) throw missing(access)
  if (rows.length === 0) throw forbidden(access, 'delete this row')
  const query = links?.queryOf(rows.length === 1 ? rows[0]?.id : undefined)
  return {
    rows,
    spared: named(false),
    target: { action: links?.actionOf('delete'), query },
    cancel,
  }
}
