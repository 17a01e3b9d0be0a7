import type { Verifier } from './fields.ts'
import type { Scope } from '../portal/services.ts'

/** Asks all of a site's verifiers, so that every failure shows at once. */
export async function askVerifiers<Value, About>(
  { caller }: Scope,
  verifiers: readonly (Verifier<Value, About> | undefined)[],
  value: Value,
  about: About,
): Promise<string[]> {
  const answers = await Promise.all(verifiers.map((verify) => verify?.(value, about)))
  return answers.flatMap((message) => (message ? [caller.t(message)] : []))
}
