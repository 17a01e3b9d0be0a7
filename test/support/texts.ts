import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const repository = join(import.meta.dirname, '../..')

// A literal that is translated where it stands, or later: a flash, a menu label, a schema's message.
const TEXT =
  /(?:\b(?:t|phrase|flash)\(\s*|static menu = |\{\s*message: )(?:'((?:[^'\\\n]|\\.)*)'|"((?:[^"\\\n]|\\.)*)")/g

/** Every English text that Portico's own pages, messages and mails use. */
export function builtInTexts() {
  const texts = ['app', 'actions', 'controls', 'templates']
    .flatMap((folder) =>
      readdirSync(join(repository, folder), { recursive: true }).map((name) =>
        join(repository, folder, name),
      ),
    )
    .filter((path) => /(?<!\.test)\.(ts|html|txt)$/.test(path))
    .map((path) => readFileSync(path, 'utf8').replace(/^\s*\/?\*.*$/gm, ''))
    .flatMap((source) => [...source.matchAll(TEXT)].map(([, single, double]) => single ?? double))
  return [...new Set(texts)].sort()
}
