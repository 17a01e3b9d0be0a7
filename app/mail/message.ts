import { z } from 'zod'

/** What the outbox keeps, encrypted, of each mail. */
export const contentSchema = z.object({
  subject: z.string(),
  text: z.string(),
  html: z.string().optional(),
})

export type Content = z.infer<typeof contentSchema>

export interface Message extends Content {
  from: { name: string; address: string }
  to: string
}

/** Where mail goes. `deliver` rejects with `Undeliverable` when trying again cannot help. */
export interface Transport {
  deliver(message: Message): Promise<void>
}

export class Undeliverable extends Error {}

/** The links in a mail's text part. */
export function linksIn(text: string): string[] {
  return text.match(/^https?:\/\/\S+$/gm) ?? []
}
