import { once } from 'node:events'
import { connect } from 'node:net'

const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]
export const median = (values) => percentile(values, 0.5)

/**
 * Keeps one request in flight on each visitor's own connection to loopback, until `seconds` or
 * `requests` run out. Every answer must be 200 and hold that visitor's name. It speaks HTTP on bare
 * sockets because it shares two cores with the server, and a general client would be the bottleneck.
 */
export async function load({ port, path, visitors }, { seconds, requests = 10_000_000 }) {
  const latencies = []
  const started = performance.now()
  const isOver = () => latencies.length >= requests || performance.now() - started > seconds * 1000

  const visit = async ({ cookie, marker }) => {
    const request = Buffer.from(
      `GET ${path} HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nCookie: ${cookie}\r\n\r\n`,
    )
    const socket = connect({ port, host: '127.0.0.1', noDelay: true })
    let received = ''
    let sentAt = 0
    const send = () => {
      received = ''
      sentAt = performance.now()
      socket.write(request)
    }
    socket.setTimeout(60_000, () => socket.destroy(new Error('The server stopped answering.')))
    socket.on('connect', send).on('end', () => socket.destroy(new Error('The server hung up.')))
    socket.on('data', (chunk) => {
      received += chunk.toString('latin1')
      const bodyStart = received.indexOf('\r\n\r\n') + 4
      const length = /content-length: (\d+)/i.exec(received.slice(0, bodyStart))?.[1]
      if (!length || received.length < bodyStart + Number(length)) return
      if (!received.startsWith('HTTP/1.1 200') || !received.includes(marker, bodyStart)) {
        return socket.destroy(new Error(`Not the page of ${marker}: ${received.slice(0, 200)}`))
      }
      latencies.push(performance.now() - sentAt)
      return isOver() ? socket.destroy() : send()
    })
    await once(socket, 'close')
  }
  await Promise.all(visitors.map(visit))
  const rate = latencies.length / ((performance.now() - started) / 1000)
  return { rate, p99: percentile(latencies, 0.99), count: latencies.length }
}

/** The same, while 8 logons are in flight at all times. */
export async function loadDuringLogons(target, limits) {
  let isOver = false
  let logons = 0
  const storm = Array.from({ length: 8 }, async (_, index) => {
    while (!isOver) {
      await target.logon(101 + index)
      if (!isOver) logons++
    }
  })
  const result = await load(target, limits).finally(() => {
    isOver = true
  })
  await Promise.all(storm)
  return { ...result, logonRate: logons / limits.seconds }
}
