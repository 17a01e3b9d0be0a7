// What the thread that reads a file of users runs.
import { serialize } from 'node:v8'
import { parentPort, workerData } from 'node:worker_threads'
import type { Phrase } from '../shared/languages/phrase.ts'
import { type FileJob, type FileSummary, readFile } from './read-file.ts'
import { ImportError } from './table.ts'

/** The rows go in pieces, which the event loop unpacks one at a time. */
export type Answer =
  { summary: FileSummary; total: number; pieces: Uint8Array[] } | { refusal: Phrase }

const PIECE_ROWS = 200

async function answer(job: FileJob): Promise<Answer> {
  try {
    const { drafts, ...summary } = await readFile(job)
    const pieces = Array.from({ length: Math.ceil(drafts.length / PIECE_ROWS) }, (_, index) =>
      serialize(drafts.slice(index * PIECE_ROWS, (index + 1) * PIECE_ROWS)),
    )
    return { summary, total: drafts.length, pieces }
  } catch (error) {
    if (error instanceof ImportError) return { refusal: error.phrase }
    throw error
  }
}

const result = await answer(workerData)
// Handed over, since copying them all at once would hold the event loop.
const buffers = 'pieces' in result ? result.pieces.map(({ buffer }) => buffer) : []
parentPort?.postMessage(
  result,
  buffers.filter((buffer) => buffer instanceof ArrayBuffer),
)
