import type { User } from '../../accounts/users/user.ts'
import type { Team } from '../../features/teams/store.ts'
import type { Mailbox } from '../../mail/mailbox.ts'
import type { ChildrenData } from '../../pages/children.ts'
import type { DeletionData } from '../../pages/deletion.ts'
import type { FiltersData } from '../../pages/filters.ts'
import type { HistoryData } from '../../pages/history.ts'
import type { ListData } from '../../pages/list.ts'
import type { EditData } from '../../pages/model-pages.ts'
import type { RowData } from '../../pages/row.ts'
import type { TableData } from '../../pages/table.ts'
import type { Html } from '../../shared/templates/html.ts'
import type { Flash } from '../../web/state/flashes.ts'

interface FieldData {
  id: string
  label: string
  type: string
  hint?: string
  blank?: string
  errors: string[]
  describedBy: string
  choices: [value: string, label: unknown][]
  control: Html
  values: string[]
  isMultiple?: boolean
}

interface LinkData {
  link: string
  lifetimeSeconds: number
}

type Page<Data> = Data & { adminTab: string | undefined }

type MailsWith<Names extends string, Data> = Record<`mail/${Names}`, Data>

/** What the engine passes to templates. What built-in actions pass is read from their source. */
export type BuiltInData = {
  error: { status: number; heading: string; text: string; reference?: string; cause?: string }
  mailbox: { mails: Awaited<ReturnType<Mailbox['list']>>; linksIn(text: string): string[] }
  'partials/field': FieldData
  'partials/choices': FieldData
  'partials/impersonation': object
  'partials/messages': { flashes: Flash[]; isRejected: boolean; errors: string[] }
  'model-pages/list': Page<ListData>
  'model-pages/show': Page<RowData>
  'model-pages/edit': Page<EditData>
  'model-pages/delete': Page<DeletionData>
  'model-pages/table': TableData
  'model-pages/filters': FiltersData
  'model-pages/children': ChildrenData
  'model-pages/history': HistoryData
  'mail/team-invitation': {
    team: Team
    email: string
    inviter: string | null
    lifetimeSeconds: number
  }
  'mail/team-removal': { team: Team; user: User }
  'mail/layout': { subject: string; content: Html }
  'mail/security-changed': { user: User; change: string; name?: string }
} & MailsWith<
  'verify' | 'change-email' | 'reset' | 'first-password' | 'logon',
  LinkData & { user: User }
> &
  MailsWith<'register' | 'invite', LinkData & { user?: User }> &
  MailsWith<'email-changing' | 'email-changed', { user: User; email: string | null }> &
  MailsWith<
    'password-changed' | 'address-known' | 'approved' | 'approval-needed' | 'moved',
    { user: User }
  >
