import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { PGlite } from '@electric-sql/pglite'
import { vi } from 'vitest'

/** The statements that either driver ran during `work`, without the queue's own. */
export async function queriesDuring(work) {
  const onServer = []
  const listener = ({ query }) => onServer.push(query)
  const embedded = vi.spyOn(PGlite.prototype, 'query')
  subscribe('tracing:postgres:query:start', listener)
  try {
    await work()
    const all = [...onServer, ...embedded.mock.calls.map(([text]) => text)]
    return all
      .filter(
        (text) =>
          !/^\s*(select json_build_array|with done as|update "portico"."outbox")/.test(text),
      )
      .map((text) => text.trim())
  } finally {
    unsubscribe('tracing:postgres:query:start', listener)
    embedded.mockRestore()
  }
}
