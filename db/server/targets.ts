import { randomInt } from 'node:crypto'
import { existsSync } from 'node:fs'
import { isIP } from 'node:net'
import { type Parameters, refuse } from './url.ts'

/** One way to reach one server. */
export interface Target {
  /** The name that a certificate and the password file know it by. */
  host: string
  port: number
  address: { host: string; port: number } | { path: string }
  tls: 'never' | 'if offered' | 'always'
}

const DEFAULT_PORT = 5432
/** Where `psql` looks differs from one system to the next. */
const SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp']

/** For each server, in the order of trying: a target, and perhaps another for when it refuses that. */
export function targetsOf(parameters: Parameters): Target[][] {
  const [hosts = [], addresses = [], ports = []] = ['host', 'hostaddr', 'port'].map(
    (name) => parameters.get(name)?.split(',') ?? [],
  )
  const count = addresses.length || hosts.length || 1
  if (hosts.length > 0 && hosts.length !== count) refuse('must have one hostaddr for each host.')
  if (ports.length > 1 && ports.length !== count)
    refuse('must have one port, or one for each host.')

  const servers = Array.from({ length: count }).flatMap((_, at) => {
    const port = Number(ports[ports.length > 1 ? at : 0] || DEFAULT_PORT)
    if (!Number.isInteger(port) || port < 1 || port > 65535)
      refuse('must have a port from 1 to 65535. In its password, write / as %2F.')
    const [host, address] = [hosts[at], addresses[at]]
    if (address && !isIP(address)) refuse('must have an IP address as hostaddr. A name is a host.')
    if (address) return [{ host: host || address, port, address: { host: address, port } }]
    return (host ? [host] : localHosts(port)).map((each) => serverAt(each, port))
  })
  const targets = servers.map((server) =>
    tlsChoices('path' in server.address ? 'disable' : sslModeOf(parameters)).map((tls) => ({
      ...server,
      tls,
    })),
  )
  return parameters.get('load_balance_hosts') === 'random' ? shuffled(targets) : targets
}

export function sslModeOf(parameters: Parameters): string {
  const mode = parameters.get('sslmode')
  if (mode !== 'disable' && parameters.get('sslrootcert') === 'system') return 'verify-full'
  // Whoever names a certificate does not want to fall back to no encryption.
  const wantsTls =
    ['sslrootcert', 'sslcert'].some((name) => parameters.has(name)) ||
    parameters.get('sslnegotiation') === 'direct'
  return mode ?? (wantsTls ? 'require' : 'prefer')
}

/** The host as a password file names it. */
export function passfileHost({ host }: Target): string {
  return SOCKET_FOLDERS.includes(host) ? 'localhost' : host
}

function localHosts(port: number): string[] {
  return [...SOCKET_FOLDERS.filter((folder) => existsSync(socketIn(folder, port))), 'localhost']
}

function serverAt(host: string, port: number): Omit<Target, 'tls'> {
  if (host.startsWith('@')) refuse('has an abstract socket as host. Name a folder or a machine.')
  const address = host.startsWith('/') ? { path: socketIn(host, port) } : { host, port }
  return { host, port, address }
}

function socketIn(folder: string, port: number): string {
  return `${folder}/.s.PGSQL.${port}`
}

function tlsChoices(mode: string): Target['tls'][] {
  if (mode === 'disable') return ['never']
  if (mode === 'allow') return ['never', 'always']
  return mode === 'prefer' ? ['if offered', 'never'] : ['always']
}

function shuffled<T>(items: T[]): T[] {
  const result: T[] = []
  for (const item of items) result.splice(randomInt(result.length + 1), 0, item)
  return result
}
