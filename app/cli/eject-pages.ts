import { readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { sharedTemplateOf } from '../pages/plan.ts'
import type { Setup } from '../portal/options.ts'
import { loadRoutes } from '../portal/site.ts'
import { packageRoot } from '../shared/files/package-root.ts'
import { SetupError } from '../shared/setup-error.ts'
import type { NewFiles } from './new-files.ts'
import { renderStub } from './stubs.ts'

/** By part: the method that draws it, and the one that takes its form. */
const METHODS: Record<string, { draws: string; takes?: string }> = {
  '': { draws: 'list', takes: 'press' },
  show: { draws: 'show', takes: 'press' },
  edit: { draws: 'edit', takes: 'save' },
  delete: { draws: 'confirmDelete', takes: 'delete' },
  export: { draws: 'export' },
  file: { draws: 'file' },
}

/** A start for the site's own version of one of a model's pages. Undefined if `name` is none. */
export async function filesForPage(
  setup: Setup,
  kind: string,
  name: string,
): Promise<NewFiles | undefined> {
  const { routes } = await loadRoutes(setup)
  const { root, part = '' } = routes.find(name)?.member ?? {}
  const methods = METHODS[part]
  if (!root || !methods) return undefined
  if (kind !== 'action' && !methods.takes)
    throw new SetupError(`"${name}" sends a file, so it has no ${kind}.`)
  if (kind === 'template') {
    const shared = join(packageRoot, 'templates', `${sharedTemplateOf(part)}.html`)
    return { [`${setup.config.templates.folder}/${name}.html`]: readFileSync(shared) }
  }
  if (kind === 'action' && !part)
    throw new SetupError(`actions/${name}.ts is yours already. Give its class a method list().`)
  const path = `${kind}s/${name}.ts`
  const from = posix.relative(posix.dirname(path), `actions/${root}.ts`)
  return { [path]: renderStub(`model/${kind}.ts`, { ...methods, from }) }
}
