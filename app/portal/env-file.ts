import { existsSync, lstatSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'dotenv'
import { FileError, readText } from '../../db/files/read-text.ts'
import { warnOnce } from '../../db/files/warn-once.ts'

// dotenv passes over what it cannot read, so it gets one entry at a time: a line, or several in quotes.
const ENTRY = /[^\n=#]*=[^\S\n]*(?:"[^"]*"|'[^']*'|`[^`]*`).*|.+/g
const ASSIGNMENT = /^\s*(?:export\s+)?[\w.-]+(?:\s*=|:(?=\s))(.*)$/s
const QUOTED = /^\s*(["'`])(.*?)\1(.*)$/s
const SECOND_ASSIGNMENT = /(DATABASE_URL|DATA_DIR|SITE_SECRETS?|SITE_URL|SMTP_URL|PROXIES)=/

// These two only warn: a running site may rest on the value as it is read, as on its secret.
const CUT_SHORT =
  'The # cuts this value short. Put the value in quotes to keep the rest, or a space before the # to leave it out.'
const NOT_EXPANDED =
  'Variables and commands are not expanded here. Write the value out, or put it in single quotes to keep it as it is.'

/** The variables in a site's `.env`. An entry that would not mean what it seems to is refused. */
export function readEnvFile(root: string): Record<string, string> {
  const path = join(root, '.env')
  // Notepad adds this ending, and Explorer hides it.
  if (existsSync(`${path}.txt`)) warnOnce(`${path}.txt`, ' is not read. Rename it to .env.')
  if (!lstatSync(path, { throwIfNoEntry: false })) return {}
  const text = readText(path, { comment: /^\s*#|^[^"'`]*\s#/ }).replaceAll('\r', '\n')
  const variables: Record<string, string> = {}
  for (const { 0: entry, index } of text.matchAll(ENTRY)) {
    if (/^\s*(#|$)/.test(entry)) continue
    // No message quotes the entry: it may hold a password.
    const problem = problemWith(entry)
    const line = text.slice(0, index).split('\n').length
    if (problem === CUT_SHORT || problem === NOT_EXPANDED) warnOnce(path, `:${line}: ${problem}`)
    else if (problem) throw new FileError(path, problem, line)
    Object.assign(variables, parse(entry))
  }
  return variables
}

function problemWith(entry: string): string | undefined {
  const written = ASSIGNMENT.exec(entry)?.[1]
  if (written === undefined) {
    return 'This line sets nothing. Write it as NAME=value, or start it with # if it is a comment.'
  }
  const [, quote, quoted = '', after = ''] = QUOTED.exec(written) ?? []
  const value = quote ? quoted : written.replace(/\s#.*/, '')
  const problem = quote ? problemInQuotes(quote, value, after) : problemWithoutQuotes(value)
  if (problem || quote === "'") return problem
  return /\$\{\w+(:?-[^}]*)?\}|^\s*\$\(.*\)\s*$/.test(value) ? NOT_EXPANDED : undefined
}

function problemInQuotes(quote: string, value: string, after: string): string | undefined {
  if (!/^\s*(#|$)/.test(after) || /\n\s*(export\s+)?[A-Z]+(_\w+)*=[^=\n]/.test(value)) {
    return `The value does not end at its closing ${quote}. Close it, or use a kind of quote that the value does not hold.`
  }
  if (quote === '"' && /^([a-z]:|\.{1,2}|\\)(?=\\).*\\[nr]/i.test(value) && /\\[nr]/.test(value)) {
    return 'In double quotes, \\n and \\r are line breaks. Put this path in single quotes.'
  }
  return undefined
}

function problemWithoutQuotes(value: string): string | undefined {
  if (/^\s*["'`]/.test(value)) return 'The quote that opens this value is never closed. Close it.'
  if (/^\s*[“”„‘’].*[“”‘’]\s*$/.test(value)) return 'These are curly quotes. Use straight ones.'
  if (value.includes('#')) return CUT_SHORT
  return SECOND_ASSIGNMENT.test(value)
    ? 'This line sets two variables. Give each a line of its own, or put the value in quotes.'
    : undefined
}
