import { z } from 'zod'

const refusalSchema = z.object({
  responseCode: z.int().min(500),
  response: z.string(),
  command: z.enum(['MAIL FROM', 'RCPT TO', 'DATA']),
})

const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join('|'), 'i')

// Enhanced codes (RFC 3463), without their "5.". Many servers give none, or a vague one.
const NO_SUCH_ADDRESS = /^1\.(1|2|3|4|6|10)$/
const OF_RECIPIENT_OR_MESSAGE = /^(2\.[123]|3\.4|4\.[14]|6\.\d+|7\.(13|17|18))$/
const VAGUE = /^([0125]\.0|5\.[24])$/

const NAMES_SENDER = anyOf(
  '\\bsender\\b|\\bfrom[ :-]+(address|header|domain|field)|mail from|send ?as',
  'submission|client host|\\b(helo|ehlo)\\b',
)
const NAMES_SETUP = anyOf(
  'relay|rcpthosts|auth|log ?[io]n|credential|starttls|\\b(tls|ssl|spf|dkim|dmarc|ptr|r?dns|ip)\\b',
  'verif|sandbox|trial|testing|activat|approv|suspend|credit|billing|\\bplan\\b|reputation',
  '(block|black|deny) ?list|spamhaus|\\b(rbl|dnsbl)\\b|blocked using|not (allowed|permitted) to send',
  'your (account|domain|server|host|network)|sending|access denied|administrative',
)
const NAMES_RATE = anyOf(
  '\\brate\\b|ratelimit|throttl|too (many|much|fast)|daily|hourly|monthly|per (hour|day|min|sec)',
  'try (again )?later|temporar',
)
const NAMES_LIMIT = /quota|limit|exceed/i
const NAMES_RECIPIENT = anyOf(
  '(no such|unknown|invalid|bad|illegal) (user|recipient|mailbox|address)|user (unknown|not found)',
  'mailbox (is )?(full|not found|disabled)|(mailbox|user|recipient).{0,20} over quota',
)
const NAMES_SIZE = /too (big|large)|(message|file) size|size (limit|exceed)/i
const NAMES_CONTENT = /\bspam\b|virus|malware|phish|content|attachment/i

/**
 * Whether nodemailer's error is a fault of this recipient or this message. Servers report faults of
 * the sender, the logon and the quota with 5xx too, and as late as RCPT TO or DATA. Such mail should
 * still go once that is put right, so in doubt it is tried again.
 */
export function isFinal(error: Error): boolean {
  const refusal = refusalSchema.safeParse(error)
  // These two are nodemailer's own, before the server is asked.
  if (!refusal.success) return /^(Invalid recipient|Message size larger)/.test(error.message)
  const { responseCode, response, command } = refusal.data
  // An address or a link could hold any word.
  const text = response
    .split(/\s+/)
    .filter((word) => !/@|:\/\//.test(word))
    .join(' ')
  const status = /(?:^\d{3}[ -]#?|\(#)5\.(\d+\.\d+)/.exec(response)?.[1]

  if (responseCode >= 520 && responseCode < 550) return false
  if (NAMES_SIZE.test(text)) return true
  if (command === 'MAIL FROM' || NAMES_SENDER.test(text) || NAMES_RATE.test(text)) return false
  if (NO_SUCH_ADDRESS.test(status ?? '')) return true
  if (OF_RECIPIENT_OR_MESSAGE.test(status ?? '')) return !/relay/i.test(text)
  if (NAMES_RECIPIENT.test(text)) return true
  if (NAMES_SETUP.test(text) || NAMES_LIMIT.test(text)) return false
  if (command === 'DATA' && NAMES_CONTENT.test(text)) return true
  if (status && !VAGUE.test(status)) return false
  return (command === 'DATA' ? [550, 552, 554] : [501, 550, 551, 552, 553, 556]).includes(
    responseCode,
  )
}
