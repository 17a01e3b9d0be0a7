import { join } from '../access/row-rules.ts'
import type { AnyRow } from '../models/options.ts'
import { findRow } from '../models/select.ts'
import type { Html } from '../shared/templates/html.ts'
import { addressOf } from '../web/routing/addresses.ts'
import { labelOfButton, whereItApplies, whoMayPress } from './buttons.ts'
import { titleOfRow } from './cells.ts'
import { drawChildren } from './children.ts'
import { type DrawnDetails, drawDetails } from './details.ts'
import { historyData } from './history.ts'
import type { Plan } from './plan.ts'
import { drawPart, type View } from './view.ts'

export interface RowData {
  title: string
  row: AnyRow
  list: { label: string; href: string | undefined }
  details: DrawnDetails
  /** The author's own. One with an `href` is a link. */
  buttons: { name: string; label: string; href: string | undefined }[]
  editAddress: string | undefined
  deleteAddress: string | undefined
  children: Html[]
  history: Html | undefined
}

export async function rowData(view: View, plan: Plan, id: string): Promise<RowData> {
  const { context, access, links, where } = view
  const { definition } = plan
  const buttons = Object.entries(plan.options.buttons ?? {})
  const found = await findRow(access, id, {
    where,
    hasTitles: true,
    extras: {
      mayEdit: access.editable(false).length > 0 && access.answer(definition.rules.update),
      mayDelete: access.answer(definition.rules.delete),
      ...Object.fromEntries(
        buttons.map(([name, button]) => [
          `may ${name}`,
          join('and', [whoMayPress(access, button), whereItApplies(access, button)]),
        ]),
      ),
    },
  })
  const { row, extras } = found
  const children: (Html | undefined)[] = []
  for (const child of plan.children) children.push(await drawChildren(view, row, child))
  const history = await historyData(view, row)
  return {
    title: titleOfRow(view, found),
    row,
    list: { label: context.t(definition.plural), href: links?.to('') },
    // The heading is all that there is to show of a plain title.
    details: drawDetails(
      view,
      found,
      access.fields,
      ['text', 'team'].includes(definition.title?.type ?? '') ? definition.title : undefined,
    ),
    buttons: buttons
      .filter(([name]) => extras[`may ${name}`])
      .map(([name, button]) => ({
        name,
        label: labelOfButton(view, name, button),
        href: button.to && addressOf(context, button.to, { id: String(row.id) }),
      })),
    editAddress: extras.mayEdit ? links?.to('edit', row.id) : undefined,
    deleteAddress: extras.mayDelete ? links?.to('delete', row.id) : undefined,
    children: children.filter((each) => each !== undefined),
    history: history && drawPart(context, 'history', { ...history }),
  }
}
