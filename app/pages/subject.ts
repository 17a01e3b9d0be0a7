import type { AnyRow } from '../models/options.ts'
import { findRow } from '../models/select.ts'
import { HttpError } from '../web/http-errors.ts'
import { inheritedFrom, viewOfChild } from './children.ts'
import { CHILD, CHILD_ID } from './links.ts'
import type { ChildPlan, Plan } from './plan.ts'
import type { View } from './view.ts'

/** What a request to edit, delete or download is about: rows of the pages' own model, or of a child under one. */
export interface Subject extends View {
  ids: string[]
  under?: { parent: AnyRow; child: ChildPlan; fixed: AnyRow }
}

export async function subjectOf(
  view: View,
  plan: Plan,
  childName = view.context.input.query.get(CHILD),
): Promise<Subject> {
  const { input } = view.context
  if (!childName) return { ...view, ids: idsIn(view) }
  const child = plan.children.find(({ name }) => name === childName)
  if (!child) throw new HttpError(404, 'These pages have no such child.')
  const { row: parent } = await findRow(view.access, input.query.get('id'), {
    where: view.where,
    fields: view.access.fields.filter((field) => field === plan.definition.team),
  })
  const ids = input.query.getAll(CHILD_ID).filter(Boolean).slice(0, 1)
  return {
    ...viewOfChild(view, parent, child),
    ids,
    under: { parent, child, fixed: inheritedFrom(view, parent, child) },
  }
}

/** The address says which row a page is about, and a form cannot say otherwise. */
export function idsIn({ context: { input } }: View): string[] {
  return (input.query.get('id') ? input.query.getAll('id') : input.all('id')).filter(Boolean)
}
