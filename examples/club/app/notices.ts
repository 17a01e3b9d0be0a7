import { eq } from 'drizzle-orm'
import type { Control, Script } from 'portico'
import { type Notice, notices } from '../db/schema/notices.ts'

/** The notice that `id` names, or 404. Whether the user may have it is for the rules to say. */
export async function findNotice(action: Script | Control): Promise<Notice> {
  const id = action.input.get('id')
  if (!/^\d{1,9}$/.test(id)) action.notFound()
  const [notice] = await action.db
    .select()
    .from(notices)
    .where(eq(notices.id, Number(id)))
  return notice ?? action.notFound()
}
