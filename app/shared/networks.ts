import ipaddr from 'ipaddr.js'

type Range = [ipaddr.IPv4 | ipaddr.IPv6, number]

/** A set of IP addresses and CIDR ranges. */
export class Networks {
  readonly #ranges: Range[]

  /** Throws on an entry that is neither; check with `Networks.isValid` first. */
  constructor(entries: readonly string[]) {
    this.#ranges = entries.map((entry) => {
      if (entry.includes('/')) return ipaddr.parseCIDR(entry)
      const address = ipaddr.process(entry)
      return [address, address.kind() === 'ipv4' ? 32 : 128]
    })
  }

  static isValid(entry: string): boolean {
    const [address = ''] = entry.split('/')
    return normalAddress(address) !== undefined && (address === entry || ipaddr.isValidCIDR(entry))
  }

  get isEmpty(): boolean {
    return this.#ranges.length === 0
  }

  has(address: string): boolean {
    if (this.isEmpty || !ipaddr.isValid(address)) return false
    const parsed = ipaddr.process(address)
    return this.#ranges.some((range) => parsed.kind() === range[0].kind() && parsed.match(range))
  }
}

const loopback = new Networks(['127.0.0.0/8', '::1'])

export function isLoopback(host: string): boolean {
  return host === 'localhost' || loopback.has(host.replace(/^\[(.*)\]$/, '$1'))
}

/** One spelling for each address, or undefined for text that is none. */
export function normalAddress(text: string): string | undefined {
  if (ipaddr.IPv4.isValidFourPartDecimal(text)) return text
  return ipaddr.IPv6.isValid(text) ? ipaddr.process(text).toString() : undefined
}

/** The unit that one client controls: an IPv4 address, or an IPv6 /64. */
export function clientNetwork(address: string): string {
  if (!ipaddr.IPv6.isValid(address)) return address
  return `${ipaddr.IPv6.networkAddressFromCIDR(`${address}/64`)}/64`
}
