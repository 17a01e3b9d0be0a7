import { expect, test } from 'vitest'
import { Unawaited } from './unawaited.ts'

test.each([
  ['returned', () => {}],
  ['thrown', () => Promise.reject(new Error('Half-way'))],
])('work that starts after the code has %s is left for the log to see fail', async (_, code) => {
  const unawaited = new Unawaited()
  await unawaited.run(code).catch(() => {})
  const listeners = process.listeners('unhandledRejection')
  process.removeAllListeners('unhandledRejection')
  try {
    const stray = new Promise((resolve) => process.once('unhandledRejection', resolve))
    void unawaited.watch(Promise.reject(new Error('Late')))
    expect(await stray).toMatchObject({ message: 'Late' })
  } finally {
    for (const each of listeners) process.on('unhandledRejection', each)
  }
})
