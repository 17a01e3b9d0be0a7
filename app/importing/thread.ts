import { once } from 'node:events'
import { deserialize } from 'node:v8'
import { Worker } from 'node:worker_threads'
import { entryPoint } from '../shared/files/package-root.ts'
import type { ImportOptions } from './options.ts'
import type { FileJob, FileSummary } from './read-file.ts'
import type { Draft } from './read-row.ts'
import type { ImportScope } from './scope.ts'
import { ImportError } from './table.ts'
import type { Answer } from './worker.ts'

/** Reads the file in a thread of its own, so that no file can hold up other requests. */
export async function readInThread(
  { config, clock }: Pick<ImportScope, 'clock' | 'config'>,
  file: Uint8Array | string,
  {
    from,
    hash,
    format,
    encoding,
    dateOrder,
    map,
    groups,
    onlyGroup,
    table,
    hashSettings,
  }: ImportOptions,
): Promise<{ summary: FileSummary; total: number; drafts: Iterable<Draft> }> {
  const job: FileJob = {
    file,
    options: {
      from,
      hash,
      format,
      encoding,
      dateOrder,
      map: { ...map },
      groups,
      onlyGroup,
      table,
      hashSettings,
    },
    fields: Object.entries(config.fields).map(([name, { label, type }]) => ({
      name,
      label,
      isDate: type === 'date',
    })),
    siteSchemes: Object.keys(config.passwords.schemes),
    now: clock(),
  }
  const worker = new Worker(entryPoint('importing-worker'), {
    workerData: job,
    execArgv: [],
  })
  const answer: Answer = (await once(worker, 'message'))[0]
  if ('refusal' in answer) throw new ImportError(answer.refusal)
  return { summary: answer.summary, total: answer.total, drafts: unpack(answer.pieces) }
}

function* unpack(pieces: Uint8Array[]): Generator<Draft> {
  for (const piece of pieces) yield* deserialize(piece)
}
