import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Unawaited } from './unawaited.ts'

// Vitest fails the run on an unhandled rejection, so this also shows that there is none.
test.each([
  ['returned', () => {}],
  ['thrown', () => Promise.reject(new Error('Half-way'))],
])('a failure after the code has %s is logged, unless something awaits it', async (_, code) => {
  const logged = []
  const unawaited = new Unawaited({ error: ({ error }) => logged.push(error.message) })
  await unawaited.run(code).catch(() => {})
  void unawaited.watch(Promise.reject(new Error('Forgotten')))
  const awaited = async () => await unawaited.watch(Promise.reject(new Error('Awaited')))
  await expect(awaited()).rejects.toThrow('Awaited')
  await sleep(10)
  expect(logged).toEqual(['Forgotten'])
})
