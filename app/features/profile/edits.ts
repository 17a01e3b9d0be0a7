// A form may have been open for long. Only what was edited in it is written, and never over a newer change unseen.

import { z } from 'zod'
import type { Translating } from '../../shared/languages/phrase.ts'
import type { Errors } from '../../shared/outcome.ts'

type Values = Record<string, unknown>

const values = z.record(z.string(), z.unknown())
/** What the form showed when it was opened, and what was stored when it was last drawn. */
const snapshotSchema = z.object({ shown: values, seen: values.optional() })

/** `earlier` is the snapshot that a rejected form came with. */
export function takeSnapshot(stored: Values, earlier?: string): string {
  const shown = read(earlier)?.shown
  return JSON.stringify(
    shown && shown._id === stored._id ? { shown, seen: stored } : { shown: stored },
  )
}

/** Values go by their form field's name, and `_id` says whose they are. Without a snapshot, all that was sent counts as edited. */
export class Edits {
  readonly #snapshot: z.infer<typeof snapshotSchema> | undefined

  constructor(snapshot: string | undefined) {
    this.#snapshot = read(snapshot)
  }

  /** Those of the sent values that differ from what the form showed. */
  of<Sent extends Values>(sent: Sent): Partial<Sent> {
    const edited: Partial<Sent> = { ...sent }
    for (const [name, shown] of Object.entries(this.#snapshot?.shown ?? {})) {
      if (isSame(sent[name], shown)) delete edited[name]
    }
    return edited
  }

  /** The stored list, with what the form has added to it or taken from it. */
  merge(name: string, sent: readonly string[], stored: readonly string[]): readonly string[] {
    const shown = z.array(z.string()).safeParse(this.#snapshot?.shown[name]).data
    if (!shown) return sent
    const kept = stored.filter((each) => sent.includes(each) || !shown.includes(each))
    return [...kept, ...sent.filter((each) => !shown.includes(each))]
  }

  /** A message for each edit of something that has changed meanwhile. Sending it again then replaces that. */
  clashes({ caller: { t } }: Translating, edited: Values, stored: Values): Errors {
    const seen = this.#snapshot?.seen ?? this.#snapshot?.shown ?? {}
    if ('_id' in seen && seen._id !== stored._id)
      return { form: [t('This page was out of date. Please try again.')] }
    const isClash = (name: string): boolean =>
      name in seen &&
      edited[name] !== undefined &&
      ![seen[name], edited[name]].some((each) => isSame(each, stored[name]))
    const messageFor = (value: unknown): string =>
      isSame(value, null)
        ? t('This was emptied while you were editing. Save again to keep yours.')
        : t('This was changed to "{value}" while you were editing. Save again to keep yours.', {
            value,
          })
    return Object.fromEntries(
      Object.keys(edited)
        .filter(isClash)
        .map((name) => [name, [messageFor(stored[name])]]),
    )
  }
}

function isSame(one: unknown, other: unknown): boolean {
  return (one ?? '') === (other ?? '')
}

function read(snapshot = ''): z.infer<typeof snapshotSchema> | undefined {
  try {
    return snapshot ? snapshotSchema.parse(JSON.parse(snapshot)) : undefined
  } catch {
    return undefined
  }
}
