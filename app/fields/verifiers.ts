import type { Translating } from '../shared/languages/phrase.ts'

/** Returns a message for the person to read, or nothing when the value is fine. */
export type Verifier<Value, About = void> = (
  value: Value,
  about: About,
) => string | undefined | Promise<string | undefined>

/** Asks all of a site's verifiers, so that every failure shows at once. */
export async function askVerifiers<Value, About>(
  { caller }: Translating,
  verifiers: readonly (Verifier<Value, About> | undefined)[],
  value: Value,
  about: About,
): Promise<string[]> {
  const answers = await Promise.all(verifiers.map((verify) => verify?.(value, about)))
  return answers.flatMap((message) => (message ? [caller.t(message)] : []))
}
