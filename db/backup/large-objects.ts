import type { Connection } from '../connection.ts'
import { StorageError } from '../errors.ts'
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
    const taken = 'select oid::text from pg_largeobject_metadata where oid = $1::text::oid'
    if ((await askList(connection, taken, largeObject)).length > 0) {
      throw new StorageError(
        `Nothing was restored, because the target has a large object ${largeObject} of its own, and so has the backup. Restore into an empty database. If the target's can go, run: select lo_unlink(${largeObject})`,
      )
    }
    await ask(connection, 'select lo_create($1::text::oid)', largeObject)
  }
  const put = `select lo_put($1::text::oid, $2::bigint, decode($3, 'hex'))`
  await ask(connection, put, largeObject, offset, hex)
}
