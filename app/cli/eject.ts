import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { listFiles } from '../shared/files/list-files.ts'
import { packageRoot } from '../shared/files/package-root.ts'
import { didYouMean, SetupError } from '../shared/setup-error.ts'
import { filesForPage } from './eject-pages.ts'
import { writeNewFiles } from './new-files.ts'
import { readFiles, type SiteFlags } from './site.ts'
import { printList } from './table.ts'

const KINDS = ['template', 'action', 'control']

export async function eject(
  kind: string | undefined,
  name: string | undefined,
  flags: SiteFlags & { json?: boolean },
): Promise<void> {
  if (kind && !KINDS.includes(kind)) {
    throw new SetupError(`Cannot eject "${kind}". Say template, action or control, then its name.`)
  }
  if (!kind || !name) {
    const kinds = kind ? [kind] : KINDS
    return printList(
      kinds.flatMap((each) => namesOf(each).map((found) => ({ kind: each, name: found }))),
      flags,
    )
  }

  // A mail has two files under one name.
  const files = builtInFiles(kind).filter((file) => file === name || withoutEnding(file) === name)
  const setup = await readFiles(flags)
  const { root, config } = setup
  if (files.length === 0) {
    const forPage = await filesForPage(setup, kind, name)
    if (forPage) return writeNewFiles(root, forPage)
    throw new SetupError(
      `There is no built-in ${kind} "${name}".${didYouMean(name, namesOf(kind))} "portico eject ${kind}" lists them.`,
    )
  }
  const folder = kind === 'template' ? config.templates.folder : `${kind}s`
  const copies = files.map((file) => [
    `${folder}/${file}`,
    readFileSync(join(packageRoot, `${kind}s`, file)),
  ])
  writeNewFiles(root, Object.fromEntries(copies))
}

function builtInFiles(kind: string): string[] {
  return listFiles(join(packageRoot, `${kind}s`)).filter(
    (file) => !/(^|\/)_|\.test\.ts$/.test(file),
  )
}

function namesOf(kind: string): string[] {
  return [...new Set(builtInFiles(kind).map(withoutEnding))]
}

function withoutEnding(file: string): string {
  return file.replace(/\.\w+$/, '')
}
