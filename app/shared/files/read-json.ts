import { FileError, readText, type TextOptions } from '../../../db/files/read-text.ts'

/** A site's file that holds one JSON object. */
export function readJsonObject(path: string, options?: TextOptions): Record<string, unknown> {
  const value = parse(readText(path, options), path)
  if (value instanceof Object && !Array.isArray(value)) return { ...value }
  throw new FileError(path, 'It must be one JSON object, and holds another kind of value.')
}

function parse(text: string, path: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    const problem = error instanceof Error ? error.message.replace(/\s+/g, ' ') : ''
    const position = /at position (\d+)/.exec(problem)?.[1]
    const line = position ? text.slice(0, Number(position)).split('\n').length : undefined
    throw new FileError(path, `It must be one JSON object. ${problem}.`, line)
  }
}
