import { type Networks, normalAddress } from '../../shared/networks.ts'

/** In the order that they are tried. A proxy that sets none of them lets the client set any. */
const ADDRESS_HEADERS = ['x-forwarded-for', 'forwarded', 'x-real-ip']
const FORWARDING_HEADERS = [...ADDRESS_HEADERS, 'x-forwarded-host', 'x-forwarded-proto']

export function hasForwardingHeader(headers: Headers): boolean {
  return FORWARDING_HEADERS.some((name) => headers.has(name))
}

/** What proxies say about the client, believed only as far as they are trusted. */
export class Forwarding {
  readonly #names: string[]

  constructor(
    private readonly proxies: Networks,
    onlyHeader: string | undefined,
  ) {
    this.#names = onlyHeader ? [onlyHeader] : ADDRESS_HEADERS
  }

  trusts(peer: string): boolean {
    return this.proxies.has(peer)
  }

  /** Reads the hops from the right. Whatever stands left of the trusted ones came from the client. */
  clientAddress(peer: string, headers: Headers): string {
    const name = this.trusts(peer) ? this.#names.find((each) => headers.has(each)) : undefined
    const hops = name ? (headers.get(name)?.split(',') ?? []) : []
    let address = peer
    while (hops.length > 0 && this.trusts(address)) {
      const hop = hops.pop() ?? ''
      const text = name === 'forwarded' ? (/(?:^|;)\s*for="?([^";]*)/i.exec(hop)?.[1] ?? '') : hop
      // A hop that is no address, such as "unknown", is nobody's: not even the proxy's own.
      address = normalAddress(withoutPort(text.trim())) ?? ''
    }
    return address
  }

  claimedProtocol(peer: string, headers: Headers): string | undefined {
    if (!this.trusts(peer)) return undefined
    return (
      headers.get('x-forwarded-proto') ?? /proto="?(\w+)/i.exec(headers.get('forwarded') ?? '')?.[1]
    )
  }
}

function withoutPort(hop: string): string {
  return /^\[(.+)\](?::[\w.-]+)?$/.exec(hop)?.[1] ?? /^([\d.]+):[\w.-]+$/.exec(hop)?.[1] ?? hop
}
