// A form may have been open for long. Only what was edited in it is written, and never over a newer change unseen.

import { z } from 'zod'
import { sentIfUntouched } from '../../fields/check.ts'
import type { Field } from '../../fields/fields.ts'
import type { Translating } from '../../shared/languages/phrase.ts'
import type { Errors } from '../../shared/outcome.ts'

type Values = Record<string, unknown>

const snapshotSchema = z.record(z.string(), z.unknown())

/**
 * What a form shows. A rejected one keeps its `earlier` snapshot, but for the fields that have a
 * message: a clash there has now been seen. `rejected` has the text that was sent for each.
 */
export function takeSnapshot(
  stored: Values,
  earlier: string,
  rejected: [name: string, sent: string][],
): string {
  const shown = read(earlier)
  if (!shown || shown._id !== stored._id) return JSON.stringify(stored)
  for (const [name, sent] of rejected) {
    // One that was left alone still has its old text, which must not come to count as an edit.
    const isUntouched = sent.replace(/\r\n?/g, '\n') === String(shown[name] ?? '')
    if (!isUntouched && !Array.isArray(shown[name])) shown[name] = stored[name]
  }
  return JSON.stringify(shown)
}

/** Values go by their form field's name, and `_id` says whose they are. Without a snapshot, all that was sent counts as edited. */
export class Edits {
  readonly #shown: Values

  constructor(snapshot: string | undefined) {
    this.#shown = read(snapshot) ?? {}
  }

  /** Those of the sent values that differ from what the form showed. */
  of<Sent extends Values>(sent: Sent, fields: Record<string, Field> = {}): Partial<Sent> {
    const edited: Partial<Sent> = { ...sent }
    for (const [name, shown] of Object.entries(this.#shown)) {
      const field = fields[name]
      const untouched = field ? sentIfUntouched(field, shown) : shown
      if (isSame(sent[name], shown) || isSame(sent[name], untouched)) delete edited[name]
    }
    return edited
  }

  /** The stored list, with what the form has added to it or taken from it. */
  merge(name: string, sent: readonly string[], stored: readonly string[]): readonly string[] {
    const shown = z.array(z.string()).safeParse(this.#shown[name]).data
    if (!shown) return sent
    const kept = stored.filter((each) => sent.includes(each) || !shown.includes(each))
    return [...kept, ...sent.filter((each) => !shown.includes(each))]
  }

  /** A message for each edit of something that has changed meanwhile. Sending it again then replaces that. */
  clashes(
    { caller: { t } }: Translating,
    edited: Values,
    stored: Values,
    describe = (name: string): unknown => stored[name] ?? '',
  ): Errors {
    const shown = this.#shown
    if ('_id' in shown && shown._id !== stored._id)
      return { form: [t('This page was out of date. Please try again.')] }
    const isClash = (name: string): boolean =>
      name in shown &&
      edited[name] !== undefined &&
      ![shown[name], edited[name]].some((each) => isSame(each, stored[name]))
    const messageFor = (value: unknown): string =>
      value === undefined
        ? t('This was changed while you were editing. Save again to keep yours.')
        : isSame(value, null)
          ? t('This was emptied while you were editing. Save again to keep yours.')
          : t('This was changed to "{value}" while you were editing. Save again to keep yours.', {
              value,
            })
    return Object.fromEntries(
      Object.keys(edited)
        .filter(isClash)
        .map((name) => [name, [messageFor(describe(name))]]),
    )
  }
}

function isSame(one: unknown, other: unknown): boolean {
  return (one ?? '') === (other ?? '')
}

function read(snapshot = ''): Values | undefined {
  try {
    return snapshot ? snapshotSchema.parse(JSON.parse(snapshot)) : undefined
  } catch {
    return undefined
  }
}
