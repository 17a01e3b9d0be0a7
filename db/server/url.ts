import { StorageError } from '../errors.ts'

/** A connection's parameters, under the names that PostgreSQL's own clients give them. */
export type Parameters = Map<string, string>

const ESCAPE_ADVICE = 'In its password, write / as %2F, @ as %40, ? as %3F and % as %25.'

export function refuse(fault: string): never {
  throw new StorageError(`DATABASE_URL ${fault}`)
}

/**
 * Splits a URL as `psql` does, which is not as browsers do: it may list several hosts, `#` and `+`
 * stand for themselves, and the query wins over the rest. No message quotes it.
 */
export function parseUrl(url: string): Parameters {
  const rest = url.slice(url.indexOf('://') + 3)
  const credentials = credentialsIn(rest)
  const [, authority = '', path = '', query = ''] =
    /^([^/?]*)\/?([^?]*)\??(.*)$/s.exec(rest.slice(credentials.length)) ?? []
  // What follows a slash in a password would be taken for the database's name, and be shown.
  if (/@(localhost|.*[/:.])/.test(path)) refuse(`has an @ after its host. ${ESCAPE_ADVICE}`)

  const [user = '', ...password] = credentials.slice(0, -1).split(':')
  const addresses = authority.split(',').map(splitAddress)
  const parts = {
    user,
    password: password.join(':'),
    host: addresses.map(({ host }) => host).join(),
    port: addresses.map(({ port }) => port).join(),
    dbname: path,
  }
  const given = Object.entries(parts).filter(([, text]) => text !== '')
  const pairs = query.split('&').filter(Boolean).map(splitPair)
  return new Map([...given, ...pairs].map(([name, text]) => [name, decode(text)]))
}

/** Up to and with the @ that ends them. An @ in the password, or in the query, is not that one. */
function credentialsIn(rest: string): string {
  if (/^[^/?@:]*(:\d*)?\?\w+=/.test(rest)) return ''
  return /^[^/@]*@([^/?]*@)?/.exec(rest)?.[0] ?? ''
}

function splitAddress(address: string): { host: string; port: string } {
  const found = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/.exec(address)
  if (!found) refuse(`must have host:port or [IPv6]:port, with a number as port. ${ESCAPE_ADVICE}`)
  return { host: found[1] ?? found[2] ?? '', port: found[3] ?? '' }
}

function splitPair(pair: string): [string, string] {
  const [written = '', ...value] = pair.split('=')
  const name = decode(written)
  if (value.length === 0 || !/^[\w.-]+$/.test(name))
    refuse(`has a parameter that is not name=value. ${ESCAPE_ADVICE}`)
  const text = value.join('=')
  // Web forms write a space as +. It is read so only where a real plus could not work.
  if (name === 'options') return [name, text.replace(/(?<=-c)\+|\+(?=-[c-])/g, ' ')]
  return [name, /^(search_path|datestyle|default_tr\w+)$/i.test(name) ? spaced(text) : text]
}

function spaced(text: string): string {
  return text.replaceAll('+', ' ')
}

function decode(text: string): string {
  if (/%00|\0/.test(text)) refuse('holds %00, which PostgreSQL cannot take. Remove it.')
  try {
    return decodeURIComponent(text)
  } catch {
    // A password with a bare % in it.
    return text
  }
}
