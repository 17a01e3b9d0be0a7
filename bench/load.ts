import { once } from 'node:events'
import { connect } from 'node:net'

const ROUNDS = 5
const SECONDS = 3

export const round = (value, digits = 0) => Number(value.toFixed(digits))
const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]
export const median = (values) => percentile(values, 0.5)

/**
 * Keeps one request in flight on each visitor's own connection to loopback, until `seconds` or
 * `requests` run out. Every answer must be 200 and hold that visitor's marker, or for a visitor with
 * a `form`, a redirect. It speaks HTTP on bare
 * sockets because it shares two cores with the server, and a general client would be the bottleneck.
 */
export async function load({ port, path, visitors }, { seconds, requests = 10_000_000 }) {
  const latencies = []
  const started = performance.now()
  const isOver = () => latencies.length >= requests || performance.now() - started > seconds * 1000

  const visit = async ({ cookie, marker, form, query = '' }) => {
    const head = `${path}${query} HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nCookie: ${cookie}\r\n`
    const post = (body) =>
      `POST ${head}Content-Type: application/x-www-form-urlencoded\r\nContent-Length: ${body.length}\r\n\r\n${body}`
    const socket = connect({ port, host: '127.0.0.1', noDelay: true })
    let received = ''
    let sentAt = 0
    const send = () => {
      received = ''
      sentAt = performance.now()
      socket.write(form ? post(form(latencies.length)) : `GET ${head}\r\n`)
    }
    socket.setTimeout(60_000, () => socket.destroy(new Error('The server stopped answering.')))
    socket.on('connect', send).on('end', () => socket.destroy(new Error('The server hung up.')))
    socket.on('data', (chunk) => {
      received += chunk.toString('latin1')
      const bodyStart = received.indexOf('\r\n\r\n') + 4
      const length = /content-length: (\d+)/i.exec(received.slice(0, bodyStart))?.[1]
      if (
        length ? received.length < bodyStart + Number(length) : !received.endsWith('\r\n0\r\n\r\n')
      )
        return
      const isRight = form
        ? received.startsWith('HTTP/1.1 303') && !received.includes('logon')
        : received.startsWith('HTTP/1.1 200') && received.includes(marker, bodyStart)
      if (!isRight) {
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

/** Each round measures every contender once, starting with another, so that drift hits all alike. */
export async function interleave(contenders, measure = load) {
  const names = Object.keys(contenders)
  const results = Object.fromEntries(names.map((name) => [name, []]))
  for (const name of names) await load(contenders[name], { seconds: SECONDS })
  for (let count = 0; count < ROUNDS; count++) {
    for (const index of names.keys()) {
      const name = names[(index + count) % names.length]
      results[name].push(await measure(contenders[name], { seconds: SECONDS }))
    }
  }
  return (name, key) => median(results[name].map((result) => result[key]))
}

/** The median time of `work`, in milliseconds. */
export async function timed(work, rounds = ROUNDS) {
  const samples = []
  while (samples.length < rounds) {
    const started = performance.now()
    await work()
    samples.push(performance.now() - started)
  }
  return median(samples)
}
