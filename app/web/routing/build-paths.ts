import { join } from 'node:path'
import { CALLBACK_PATH } from '../../features/providers/oidc-client.ts'
import { type ActionPath, ActionPaths, paramsOf } from '../../shared/action-paths.ts'
import { listFiles } from '../../shared/files/list-files.ts'
import { SetupError } from '../../shared/setup-error.ts'
import type { Context } from '../context.ts'
import { findStaticFile } from '../response/static-files.ts'
import { ownStatic } from './families.ts'
import type { ActionFile, Route, Routes } from './routes.ts'

export const HEALTH_PATH = '/healthz'

const PATH = /^(\/(:[a-z_]\w*|[\p{L}\p{N}_~-][\p{L}\p{M}\p{N}_.~-]*))+$/iu
const RESERVED_PARAMS = ['action', 'submit', 'Submit']

interface Claim extends ActionPath {
  /** Where it is declared, or else the action's file. */
  file: string
}

/** Gives each action its `static path` if it has one, and `/NAME` for when that cannot be filled. */
export function buildPaths(root: string, routes: Routes<Context>): ActionPaths {
  const all = [...routes.all, ...routes.onDemand]
  const isTaken = takenPaths(root, routes)
  const byShape = new Map<string, Claim>()
  const claim = (wanted: Claim): void => {
    const rival = byShape.get(shapeOf(wanted.path))
    if (!rival) return void byShape.set(shapeOf(wanted.path), wanted)
    throw new SetupError(
      `${rival.file} has the path ${rival.path} and ${wanted.file} has ${wanted.path}, which cannot be told apart. Give one of them another "static path".`,
    )
  }

  const written = all.flatMap((route) => declaredPath(route) ?? [])
  const declared = [...written, ...all.flatMap((route) => memberPaths(route, written))]
  for (const each of declared) {
    if (!isTaken(each.path)) claim(each)
    else
      throw new SetupError(
        `${each.file}: the path ${each.path} belongs to a file in public/ or to Portico. Choose another.`,
      )
  }
  for (const { name: action, files } of all) {
    const hasOwn = declared.some((each) => each.action === action)
    const file = (files.script ?? files.control)?.path ?? action
    const isFront = action === routes.defaultName && !hasOwn
    if (isFront) claim({ action, path: '/', file })
    const path = `/${action}`
    // `?action=` is left for one whose name is a file's, and is not needed by one that has another path.
    if (isTaken(path) || ((hasOwn || isFront) && byShape.has(path))) continue
    claim({ action, path, file })
  }
  return new ActionPaths([...byShape.values()], isTaken)
}

function declaredPath(route: Route<Context>): Claim | undefined {
  const { name, files } = route
  const [first, second] = [files.script, files.control].flatMap((file) => pathIn(route, file) ?? [])
  if (first && second && first.path !== second.path) {
    throw new SetupError(
      `${first.file} and ${second.file} give "${name}" different paths. Declare it on the Script only.`,
    )
  }
  return first && { ...first, action: name }
}

/** Those of a family's members stand below the path of its own action: `/tickets/:id`, and `/tickets/edit`. */
function memberPaths({ name, member, files }: Route<Context>, declared: Claim[]): Claim[] {
  if (!member?.part || declared.some(({ action }) => action === name)) return []
  const { family, root, part } = member
  const own = declared.find(({ action }) => action === root)
  if (own && paramsOf(own.path).includes('id'))
    throw new SetupError(
      `${own.file}: "static path" needs another name for :id, which names a row of these pages.`,
    )
  const endings = [family.parts[part]?.path, own && `/${part}`].filter((each) => each !== undefined)
  return endings.map((ending) => ({
    action: name,
    path: (own?.path ?? `/${root}`) + ending,
    file: files.script?.path ?? name,
  }))
}

// Script and Control do not declare it: a site that does without paths may mean anything by that name.
function pathIn(
  route: Route<Context>,
  source: ActionFile<unknown> | undefined,
): Omit<Claim, 'action'> | undefined {
  if (typeof source?.actionClass !== 'function') return undefined
  const path = ownStatic(route, source.actionClass, 'path')
  if (path === undefined) return undefined
  const refuse = (rule: string): never => {
    throw new SetupError(`${source.path}: "static path" ${rule}`)
  }
  if (path === '/') refuse('cannot be /. That is the action "home", or the first of "actions".')
  if (typeof path !== 'string' || !PATH.test(path))
    return refuse("must be made of words and :parameters, as '/help/:slug' is.")
  const params = paramsOf(path)
  const unusable = params.find(
    (name, at) => params.indexOf(name) < at || RESERVED_PARAMS.includes(name),
  )
  if (unusable) refuse(`needs another name for :${unusable}.`)
  return { path, file: source.path }
}

function takenPaths(root: string, routes: Routes<Context>): (path: string) => boolean {
  // Known from the start, so that a link to a page costs no look at the disk.
  const withoutEnding = new Set(listFiles(join(root, 'public')).map((name) => `/${name}`))
  return (path) =>
    path === HEALTH_PATH ||
    (path.startsWith(CALLBACK_PATH) && routes.has('logon/return')) ||
    (path.includes('.')
      ? findStaticFile(root, path.slice(1)) !== undefined
      : withoutEnding.has(path))
}

function shapeOf(path: string): string {
  return path.replace(/:\w+/g, ':')
}
