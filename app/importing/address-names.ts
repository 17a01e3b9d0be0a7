import { fold } from '../shared/fold.ts'
import { type Phrase, phrase } from '../shared/languages/phrase.ts'
import { listedLines } from './cells.ts'
import type { Draft } from './read-row.ts'

/** Other systems allow @ in any name. Here it would be taken for an address, so the real one stands in. */
export function nameByAddress(drafts: Draft[]): Phrase[] {
  const lines: number[] = []
  for (const draft of drafts) {
    const name = fold(draft.username)
    if (draft.isBroken || !draft.email || !name.includes('@') || name === fold(draft.email))
      continue
    draft.username = draft.email
    lines.push(draft.line)
  }
  const note = phrase(
    'People who will log on by email, because their user name holds @ and is not their address: {count}. Their lines: {lines}.',
    { count: lines.length, lines: listedLines(lines) },
  )
  return lines.length > 0 ? [note] : []
}
