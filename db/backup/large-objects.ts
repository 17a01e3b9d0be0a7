import type { Connection } from '../connection.ts'
import type { Piece } from './records.ts'
import { ask, askList } from './session.ts'

const PIECE_BYTES = 1_000_000

export async function* readLargeObjects(connection: Connection): AsyncGenerator<Piece> {
  const ids = await askList(
    connection,
    'select oid::text from pg_largeobject_metadata order by oid',
  )
  for (const largeObject of ids) {
    for (let offset = 0; ; offset += PIECE_BYTES) {
      const [hex = ''] = await askList(
        connection,
        `select encode(lo_get($1::text::oid, $2::bigint, ${PIECE_BYTES}), 'hex')`,
        largeObject,
        offset,
      )
      yield { largeObject, offset, hex }
      if (hex.length < 2 * PIECE_BYTES) break
    }
  }
}

/** It keeps its oid, which rows refer to. */
export async function writePiece(connection: Connection, piece: Piece): Promise<void> {
  const { largeObject, offset, hex } = piece
  if (offset === 0) {
    const unlink = 'select lo_unlink(oid) from pg_largeobject_metadata where oid = $1::text::oid'
    await ask(connection, unlink, largeObject)
    await ask(connection, 'select lo_create($1::text::oid)', largeObject)
  }
  const put = `select lo_put($1::text::oid, $2::bigint, decode($3, 'hex'))`
  await ask(connection, put, largeObject, offset, hex)
}
