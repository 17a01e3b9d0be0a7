import { join } from 'node:path'
import { classFilesIn, isClassFile, withoutSourceEnding } from '../../shared/files/class-files.ts'
import { importModule } from '../../shared/files/import-module.ts'
import { listFiles } from '../../shared/files/list-files.ts'
import { packageRoot } from '../../shared/files/package-root.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { Control, Script } from '../action.ts'
import type { Context } from '../context.ts'
import type { ActionFile, ControlClass, ScriptClass } from './routes.ts'

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']

export interface Found {
  scripts: Map<string, ActionFile<ScriptClass<Context>>>
  controls: Map<string, ActionFile<ControlClass<Context>>>
}

export function discoverBuiltIns(): Promise<Found> {
  return discover(join(packageRoot, 'dist'), true)
}

export function discoverSite(root: string): Promise<Found> {
  return discover(root, false)
}

/** The site's and the built-ins, switched on or not, without loading them. */
export function allActionNames(root: string): string[] {
  const files = [root, join(packageRoot, 'dist')].flatMap((base) =>
    ['actions', 'controls'].flatMap((folder) => listFiles(join(base, folder))),
  )
  return files.filter(isClassFile).map(withoutSourceEnding)
}

/** `actions/_header.ts` or `actions/_footer.ts`, which no URL reaches. */
export async function discoverLayoutScript(
  root: string,
  part: string,
): Promise<ScriptClass<Context> | undefined> {
  const folder = join(root, 'actions')
  const file = listFiles(folder).find((name) => withoutSourceEnding(name) === `_${part}`)
  return file ? loadScript(join(folder, file)) : undefined
}

async function discover(root: string, isBuiltIn: boolean): Promise<Found> {
  const loadAll = async <Class>(
    folder: string,
    load: (path: string) => Promise<Class>,
  ): Promise<Map<string, ActionFile<Class>>> => {
    const loading = [...classFilesIn(join(root, folder), 'action', isBuiltIn)].map(
      async ([name, path]) => [name, { actionClass: await load(path), path, isBuiltIn }] as const,
    )
    return new Map(await Promise.all(loading))
  }
  return {
    scripts: await loadAll('actions', loadScript),
    controls: await loadAll('controls', loadControl),
  }
}

async function loadScript(path: string): Promise<ScriptClass<Context>> {
  const { default: exported } = await importModule(path)
  if (!isScriptClass(exported)) throw noClass(path, 'Script')
  checkGate(path, exported)
  return exported
}

async function loadControl(path: string): Promise<ControlClass<Context>> {
  const { default: exported } = await importModule(path)
  if (!isControlClass(exported)) throw noClass(path, 'Control')
  checkGate(path, exported)
  if (
    !Array.isArray(exported.methods) ||
    !exported.methods.every((name) => METHODS.includes(name))
  ) {
    throw new SetupError(`${path}: "static methods" must be a list from ${METHODS.join(', ')}.`)
  }
  return exported
}

function isScriptClass(value: unknown): value is ScriptClass<Context> {
  return (
    typeof value === 'function' && value.prototype instanceof Script && canLaunch(value.prototype)
  )
}

function isControlClass(value: unknown): value is ControlClass<Context> {
  return (
    typeof value === 'function' && value.prototype instanceof Control && canLaunch(value.prototype)
  )
}

function canLaunch(prototype: Script | Control): boolean {
  return typeof prototype.launch === 'function'
}

function checkGate(path: string, actionClass: { access?: unknown }): void {
  if (!('access' in actionClass) || typeof actionClass.access === 'function') return
  throw new SetupError(
    `${path}: "static access" must be a gate, such as members or anyone from 'portico'.`,
  )
}

function noClass(path: string, base: string): SetupError {
  return new SetupError(
    `${path} exports no ${base} class. Write "export default class extends ${base} { launch() {…} }", or start the file's name with _ if it is not an action.`,
  )
}
