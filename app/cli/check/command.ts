import { Console } from 'node:console'
import { readText } from '../../../db/files/read-text.ts'
import { findConfig } from '../../portal/load-config.ts'
import type { Setup } from '../../portal/options.ts'
import { loadSite } from '../../portal/site.ts'
import { linesOf, placeOf } from '../../shared/files/place.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { summarise } from '../explain.ts'
import { readFiles, type SiteFlags, siteRoot } from '../site.ts'
import { checkMigrations } from './migrations.ts'
import { checkModels } from './models.ts'
import { errorAt, inOrder, lineAt, lineFor, type Problem } from './problem.ts'

export async function check(flags: SiteFlags & { json?: boolean }): Promise<void> {
  const root = siteRoot(flags)
  // The site's own code is loaded, and may print or leave a timer running.
  globalThis.console = new Console(process.stderr)
  const problems = inOrder(
    (await findProblems(root)).filter((each) => !isExcused(each)),
    root,
  )
  const lines = flags.json ? [JSON.stringify(problems, null, 2)] : problems.map(lineFor)
  await new Promise((resolve) =>
    process.stdout.write(lines.map((line) => `${line}\n`).join(''), resolve),
  )
  process.exit(problems.some(({ level }) => level === 'error') ? 1 : 0)
}

function isExcused({ path, line }: Problem): boolean {
  return linesOf(path)
    .slice(Math.max(line - 2, 0), line)
    .some((text) => text.includes('portico-ignore'))
}

async function findProblems(root: string): Promise<Problem[]> {
  const { checkSources } = await import('./sources.ts').catch(explainMissingTypeScript)
  const asProblem = (error: unknown): Problem[] => [problemFor(error, root)]
  const setup: Setup | Problem[] = await readFiles({ root }).catch(asProblem)
  if (Array.isArray(setup)) return setup

  const site = await loadSite(setup).catch(asProblem)
  const atStart = Array.isArray(site) ? site : []
  const pageRoots = Array.isArray(site) ? undefined : site.routes.families.map((each) => each.root)
  const inSources = checkSources(setup, pageRoots)
  // What stops the start may have been found in the sources too, and there with its line.
  const isKnown = ({ text }: Problem): boolean =>
    inSources.some((each) => text.startsWith(each.text))
  return [
    ...atStart.filter((each) => !isKnown(each)),
    ...inSources,
    ...(Array.isArray(site) ? [] : checkModels(site.routes)),
    ...(await checkMigrations(root).catch(asProblem)),
  ]
}

/** A refusal to start begins with its file, was thrown by the site's own code, or else quotes the culprit in the config. */
function problemFor(error: unknown, root: string): Problem {
  const text = summarise(error).replaceAll(`${root}/`, '')
  const place = placeOf(error, root)
  if (place && !(error instanceof SetupError)) return errorAt(place, text.replace(/^\S+:\d+: /, ''))
  const [, file, line = 1] = /^([^\s:]+\.\w+)(?::(\d+))?[: ]/.exec(text) ?? []
  if (file) return errorAt({ path: `${root}/${file}`, line: Number(line) }, text)
  if (place) return errorAt(place, text)
  const path = findConfig(root)
  const source = readText(path)
  const culprit = /"([^"]+?)(\.html)?"/.exec(text)?.[1] ?? ''
  const offsets = ["'", '"', ''].map((quote) => source.indexOf(quote + culprit + quote))
  return errorAt({ path, line: lineAt(source, offsets.find((at) => at >= 0) ?? 0) }, text)
}

function explainMissingTypeScript(error: unknown): never {
  const isMissing =
    error instanceof Error && /'typescript'|typescript.package\.json/.test(error.message)
  if (!isMissing) throw error
  throw new SetupError(
    '"portico check" needs TypeScript 7.1 or later. Run: npm install --save-dev typescript@7',
  )
}
