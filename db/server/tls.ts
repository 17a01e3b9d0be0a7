import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { isIP } from 'node:net'
import { join } from 'node:path'
import {
  type ConnectionOptions,
  checkServerIdentity,
  type PeerCertificate,
  type SecureVersion,
} from 'node:tls'
import { usersFile } from './files.ts'
import { sslModeOf } from './targets.ts'
import type { Parameters } from './url.ts'

const VERSIONS: SecureVersion[] = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3']

/** The files are read for each connection, so a renewed certificate needs no restart. */
export function tlsOptions(parameters: Parameters, host: string): ConnectionOptions {
  const mode = sslModeOf(parameters)
  const read = (name: string, usual: string): Buffer | undefined => {
    const file = parameters.get(name) ?? usersFile(`.postgresql/${usual}`, usual)
    return existsSync(file) ? readFileSync(file) : undefined
  }
  const version = (name: string): SecureVersion | undefined =>
    VERSIONS.find((each) => each === parameters.get(name))

  const root = parameters.get('sslrootcert')
  const ca = root === 'system' ? undefined : read('sslrootcert', 'root.crt')
  const mustVerify = mode.startsWith('verify')
  if (mustVerify && !ca && root && root !== 'system')
    throw new Error(`the sslrootcert ${root} does not exist`)
  const cert =
    parameters.get('sslcertmode') === 'disable' ? undefined : read('sslcert', 'postgresql.crt')
  const key = cert && read('sslkey', 'postgresql.key')
  if (cert && !key) throw new Error('there is an sslcert, but no sslkey for it')
  const crl = read('sslcrl', 'root.crl')
  return {
    host,
    servername: isIP(host) || parameters.get('sslsni') === '0' ? '' : host,
    ALPNProtocols: ['postgresql'],
    minVersion: version('ssl_min_protocol_version'),
    maxVersion: version('ssl_max_protocol_version'),
    ca,
    crl: ca && [...(crl ? [crl] : []), ...listsIn(parameters.get('sslcrldir'))],
    cert,
    key,
    passphrase: parameters.get('sslpassword'),
    // As in psql, a root certificate is used whenever there is one.
    rejectUnauthorized: mustVerify || ca !== undefined,
    // Without one the public authorities are trusted, and they vouch for nothing but a name.
    checkServerIdentity: (_, peer) =>
      mode === 'verify-full' || !ca ? checkName(host, peer) : undefined,
  }
}

function listsIn(folder: string | undefined): Buffer[] {
  if (!folder) return []
  const names = readdirSync(folder).filter((name) => /\.r\d+$/.test(name))
  return names.map((name) => readFileSync(join(folder, name)))
}

/** Unlike Node, `psql` also takes an IP address that is written where a name belongs. */
function checkName(host: string, peer: PeerCertificate): Error | undefined {
  const names = peer.subjectaltname?.split(', ') ?? []
  const isNamed =
    names.includes(`DNS:${host}`) ||
    (peer.subject?.CN === host && !names.some((name) => name.startsWith('IP Address:')))
  return isIP(host) && isNamed ? undefined : checkServerIdentity(host, peer)
}
