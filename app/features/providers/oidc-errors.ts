import { z } from 'zod'

const words = z.object({ error: z.string(), error_description: z.string().optional() })
/** In the answer's body or query, or in its `WWW-Authenticate` header. */
const places = z.union([
  words,
  z
    .object({ cause: z.array(z.object({ parameters: words })) })
    .transform(({ cause }) => cause[0]?.parameters),
])

/** What the provider itself has said, such as invalid_client, which is what an operator needs. */
export function providersWords(error: unknown): { code?: string; reason?: string } {
  const said = places.safeParse(error).data
  return { code: said?.error.slice(0, 100), reason: said?.error_description?.slice(0, 500) }
}

export function isClientRefused(error: unknown): boolean {
  const status = z.object({ status: z.number() }).safeParse(error).data?.status
  return status === 401 || /^(invalid|unauthorized)_client$/.test(providersWords(error).code ?? '')
}
