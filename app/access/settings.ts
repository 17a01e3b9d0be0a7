import { z } from 'zod'
import { callable, type Frozen, type SettingsOf, section, text } from '../shared/setting-parts.ts'
import type { Rule } from './rules.ts'
import type { Gate } from './visit.ts'

const refusal = section({
  isMet: callable<Gate>(),
  /** Refuses the logon, with this message. */
  refuse: text,
})

const diversion = section({
  isMet: callable<Gate>(),
  /** Sends a member to this action from every other, until the condition is met. */
  divert: text,
  message: text.optional(),
  /** Other actions that stay open meanwhile. */
  except: z.array(text).optional(),
})

const condition = z.union(
  [refusal, diversion],
  'must have isMet, a function, and either refuse, a message, or divert, an action',
)

/** Something that the whole site asks of every member. */
export type Condition = Frozen<z.output<typeof condition>>

export interface Diversion extends Frozen<z.output<typeof diversion>> {
  /** Whoever is sent there by their logon is not asked for their password again. */
  readonly isConfirmedByLogon?: boolean
}

export const accessSettings = {
  rules: z.array(callable<Rule>()).default([]),
  conditions: z.array(condition).default([]),
}

export type AccessSettings = SettingsOf<typeof accessSettings>
