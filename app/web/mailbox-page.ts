import { anyone } from '../access/gates.ts'
import type { Mailbox } from '../mail/mailbox.ts'
import { linksIn } from '../mail/message.ts'
import { isLoopback } from '../shared/networks.ts'
import { Script } from './action.ts'
import type { Context } from './context.ts'
import { hasForwardingHeader } from './request/forwarding.ts'
import type { PortalRequest } from './request/portal-request.ts'
import type { Route } from './routing/routes.ts'

export const MAILBOX_ACTION = 'portico/mailbox'

/** The page that shows the development mailbox. It exists only while that mailbox is in use. */
export function mailboxRoute(mailbox: Mailbox): Route<Context> {
  class MailboxScript extends Script {
    async launch(): Promise<void> {
      if (!isFromThisMachine(this.request)) this.notFound()
      const mails = await mailbox.list()
      const wanted = this.input.get('html')
      if (!wanted) return this.render('mailbox', { mails, linksIn })
      const markup = mails.find(({ id }) => id === wanted)?.html ?? this.notFound()
      return this.send(Buffer.from(markup), { type: 'text/html; charset=utf-8' })
    }
  }
  const unused = { control: undefined, controlGate: undefined, isSensitive: false, files: {} }
  return { name: MAILBOX_ACTION, script: MailboxScript, gate: anyone, ...unused }
}

/** The mails open accounts. A tunnel adds a forwarding header, and DNS rebinding changes Host. */
function isFromThisMachine({ socket, headers }: PortalRequest): boolean {
  const host = headers.get('host')?.replace(/:\d+$/, '') ?? ''
  return (
    isLoopback(socket?.remoteAddress ?? '') && isLoopback(host) && !hasForwardingHeader(headers)
  )
}
