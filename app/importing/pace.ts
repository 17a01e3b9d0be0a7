import { setImmediate as nextTurn } from 'node:timers/promises'

const TURN_MS = 10

/** Await the result at each step of a long loop, and other requests get their turn. */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now()
  const pause = async (): Promise<void> => {
    await nextTurn()
    since = performance.now()
  }
  return () => (performance.now() - since < TURN_MS ? undefined : pause())
}
