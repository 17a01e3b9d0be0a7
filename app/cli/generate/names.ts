import type { Setup } from '../../portal/options.ts'
import { absentBuiltIns } from '../../portal/registry.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { sentenceCase, wordsOf } from '../../shared/words.ts'
import { discoverBuiltIns } from '../../web/routing/discover.ts'

export function pascalCase(name: string): string {
  return wordsOf(name).map(sentenceCase).join('')
}

export function camelCase(name: string): string {
  return pascalCase(name).replace(/^./, (first) => first.toLowerCase())
}

/** Refuses a name that could not be a file, a class and a URL. */
export function checkName(name: string): void {
  if (!/^[a-z][\w-]*(\/[a-z][\w-]*)*$/i.test(name) || name.startsWith('portico/')) {
    throw new SetupError(`"${name}" is not a usable name. Use one like reports or team/rota.`)
  }
}

/** Also refuses one that would hide a built-in. */
export async function checkActionName(name: string, setup: Setup): Promise<void> {
  checkName(name)
  const { scripts, controls } = await discoverBuiltIns()
  if ((scripts.has(name) || controls.has(name)) && !absentBuiltIns(setup).includes(name)) {
    throw new SetupError(
      `"${name}" is a built-in. Choose another name, or run: portico eject action ${name}`,
    )
  }
  if (/^(header|footer|error|mailbox|(mail|partials)\/.*)$/.test(name)) {
    throw new SetupError(`"${name}" is the name of a built-in template. Choose another.`)
  }
}
