// How a command, or dev's site process, works on an embedded database that another process has
// open. They talk over that folder's lock socket, which only the folder's owner can reach.
import type { Socket } from 'node:net'
import { deserialize, serialize } from 'node:v8'
import type { Statement } from '../connection.ts'

/** `on` is the id of the call that began a transaction, or 0 for none. */
export type Call =
  | { op: 'query'; on: number; statement: Statement }
  | { op: 'script'; on: number; sql: string }
  | { op: 'begin' | 'commit' | 'rollback'; on: number }

export interface Answer<Row = unknown> {
  id: number
  rows?: Row[]
  error?: { message: string; code: string; constraint?: string }
}

/** The id of the answer that a host sends unasked, once its database is open. */
export const GREETING = 0

const LENGTH_BYTES = 4

export function sendFrame(socket: Socket, message: (Call & { id: number }) | Answer): void {
  const body = serialize(message)
  const length = Buffer.alloc(LENGTH_BYTES)
  length.writeUInt32BE(body.length)
  socket.write(Buffer.concat([length, body]))
}

export function onFrames<Message>(socket: Socket, handle: (message: Message) => void): void {
  let length: number | undefined
  socket.on('readable', () => {
    for (;;) {
      const wanted = length ?? LENGTH_BYTES
      const bytes: Buffer | null = socket.read(wanted)
      if (!bytes || bytes.length < wanted) return
      if (length !== undefined) handle(deserialize(bytes))
      length = length === undefined ? bytes.readUInt32BE() : undefined
    }
  })
}
