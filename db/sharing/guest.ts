import type { Socket } from 'node:net'
import type { Connection, Engine } from '../connection.ts'
import { QueryError } from '../errors.ts'
import { type Answer, type Call, GREETING, onFrames, sendFrame } from './channel.ts'

const GONE = {
  message: 'The process that had the database open has ended',
  code: 'CONNECTION_CLOSED',
}

/** An engine that works through the process at the other end, unless that one lets go first. */
export async function joinEngine(socket: Socket): Promise<Engine | undefined> {
  const waiting = new Map<number, (answer: Answer<never>) => void>()
  // Rows cross as they are, and the caller of `query` says what they hold.
  const answerTo = (id: number): Promise<Answer<never>> =>
    new Promise((resolve) =>
      socket.destroyed ? resolve({ id, error: GONE }) : waiting.set(id, resolve),
    )
  const settle = (answer: Answer<never>): void => {
    waiting.get(answer.id)?.(answer)
    waiting.delete(answer.id)
  }
  onFrames(socket, settle)
  socket.on('close', () => {
    for (const id of waiting.keys()) settle({ id, error: GONE })
  })

  let lastId = GREETING
  const ask = async (call: Call): Promise<Answer<never>> => {
    const id = ++lastId
    sendFrame(socket, { ...call, id })
    const { error, rows } = await answerTo(id)
    if (error) throw new QueryError(error.message, error.code, error.constraint)
    return { id, rows }
  }

  const connectionOn = (on: number): Connection => ({
    query: async (statement) => (await ask({ op: 'query', on, statement })).rows ?? [],
    script: async (sql) => void (await ask({ op: 'script', on, sql })),
    async transaction(work) {
      const { id } = await ask({ op: 'begin', on })
      const value = await work(connectionOn(id)).catch(async (error: unknown) => {
        await ask({ op: 'rollback', on: id })
        throw error
      })
      await ask({ op: 'commit', on: id })
      return value
    },
  })

  if ((await answerTo(GREETING)).error) return undefined
  return { ...connectionOn(0), close: async () => void socket.destroy() }
}
