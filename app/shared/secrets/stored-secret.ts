import { existsSync } from 'node:fs'
import { rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { readText } from '../../../db/files/read-text.ts'
import { SetupError } from '../setup-error.ts'
import { randomToken } from './tokens.ts'

export const SHORTEST_SECRET = 32

const pathIn = (dataFolder: string): string => join(dataFolder, 'secret')

export function hasStoredSecret(dataFolder: string): boolean {
  return existsSync(pathIn(dataFolder))
}

/** The secret of a site on the embedded database, made at its first start. */
export async function storedSecret(dataFolder: string): Promise<string> {
  const path = pathIn(dataFolder)
  if (!existsSync(path)) {
    await writeFile(`${path}.draft`, `${randomToken()}\n`, { mode: 0o600, flush: true })
    await rename(`${path}.draft`, path)
  }
  const secret = readText(path).trim()
  if (secret.length >= SHORTEST_SECRET) return secret
  throw new SetupError(`${path} is damaged. Restore it from a backup, or delete it for a new one.`)
}
