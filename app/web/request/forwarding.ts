import { type Networks, normalAddress } from '../../config/networks.ts'

const FORWARDING_HEADERS = [
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
  'forwarded',
]

export function hasForwardingHeader(headers: Headers): boolean {
  return FORWARDING_HEADERS.some((name) => headers.has(name))
}

/**
 * Reads X-Forwarded-For from the right, and only as far as trusted proxies wrote it. Whatever
 * stands further left came from the client.
 */
export function clientAddress(peer: string, headers: Headers, proxies: Networks): string {
  const hops = headers.get('x-forwarded-for')?.split(',') ?? []
  let address = peer
  while (proxies.has(address)) {
    const hop = normalAddress(withoutPort(hops.pop()?.trim() ?? ''))
    if (!hop) break
    address = hop
  }
  return address
}

function withoutPort(hop: string): string {
  return /^\[(.+)\](?::\d+)?$/.exec(hop)?.[1] ?? /^([\d.]+):\d+$/.exec(hop)?.[1] ?? hop
}
