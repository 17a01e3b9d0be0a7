import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import { connect as connectTls } from 'node:tls'
import { QueryError } from '../errors.ts'
import type { Target } from './targets.ts'
import { tlsOptions } from './tls.ts'
import type { Parameters } from './url.ts'

const DEFAULT_CONNECT_SECONDS = 5
const SSL_REQUEST = Buffer.from([0, 0, 0, 8, 4, 210, 22, 47])

/** Zero is no limit. */
export function connectSeconds(parameters: Parameters): number {
  return Math.max(0, Number(parameters.get('connect_timeout') ?? DEFAULT_CONNECT_SECONDS))
}

/** Opens a socket, and encrypts it as the target says. The driver's own TLS knows fewer modes. */
export async function dial(target: Target, parameters: Parameters): Promise<Socket> {
  const socket = connect({ ...target.address, noDelay: true })
  const seconds = connectSeconds(parameters)
  const tooLate = (): unknown =>
    socket.destroy(new QueryError(`no answer within ${seconds} seconds`, 'CONNECT_TIMEOUT'))
  const timer = seconds ? setTimeout(tooLate, seconds * 1000) : undefined
  try {
    await once(socket, 'connect')
    return target.tls === 'never' ? socket : await encrypt(socket, target, parameters)
  } catch (error) {
    socket.destroy()
    throw QueryError.from(error)
  } finally {
    clearTimeout(timer)
  }
}

async function encrypt(socket: Socket, target: Target, parameters: Parameters): Promise<Socket> {
  if (parameters.get('sslnegotiation') !== 'direct' && !(await offersTls(socket))) {
    if (target.tls === 'if offered') return socket
    throw new QueryError('the server offers no TLS, which sslmode demands', 'ERR_TLS')
  }
  try {
    const secure = connectTls({ socket, ...tlsOptions(parameters, target.host) })
    await once(secure, 'secureConnect')
    return secure
  } catch (error) {
    if (error instanceof QueryError) throw error
    throw new QueryError(`TLS failed: ${QueryError.from(error).message.trim()}`, 'ERR_TLS')
  }
}

function offersTls(socket: Socket): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const fail = (text: string): void => reject(new QueryError(text, 'CONNECTION_CLOSED'))
    socket.once('error', reject).once('close', () => fail('the server closed the connection'))
    socket.once('data', (data: Buffer) => {
      // Anything after that one letter would be unencrypted, and could be from anyone.
      const answer = data.toString('latin1')
      if (answer === 'S' || answer === 'N') resolve(answer === 'S')
      else fail('what answers is not PostgreSQL, or cannot take a connection')
    })
    socket.write(SSL_REQUEST)
  })
}
