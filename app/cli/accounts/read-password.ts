import { createInterface } from 'node:readline/promises'
import { Writable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { decodeText } from '../../../db/files/read-text.ts'
import { SetupError } from '../../shared/setup-error.ts'

/** Never from an argument, which other users and the shell's history would see. */
export async function readPassword(isPiped: boolean | undefined): Promise<string> {
  if (process.stdin.isTTY) return ask()
  if (!isPiped)
    throw new SetupError(
      'There is no terminal to ask on. Pipe the password in, with --password-stdin.',
    )
  return decodeText(await buffer(process.stdin), 'standard input', { isUnicodeOnly: true }).replace(
    /\n$/,
    '',
  )
}

async function ask(): Promise<string> {
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() })
  const reader = createInterface({
    input: process.stdin,
    output: unseen,
    terminal: true,
    historySize: 0,
  })
  reader.on('SIGINT', () => process.exit(130))
  const question = (prompt: string): Promise<string> => {
    process.stderr.write(prompt)
    return reader.question('').finally(() => process.stderr.write('\n'))
  }
  const [password, again] = [await question('Password: '), await question('Again: ')]
  reader.close()
  if (password !== again) throw new SetupError('The two passwords are not the same.')
  return password
}
