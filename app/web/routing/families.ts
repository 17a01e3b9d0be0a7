import type { Context } from '../context.ts'
import type { Found } from './discover.ts'
import type { Family, Route } from './routes.ts'

const families = new WeakMap<object, Family<Context>>()

/** It holds for the subclasses of `script` too. */
export function declareFamily(script: object, family: Family<Context>): void {
  families.set(script, family)
}

/** The routes of every family. A file of the site's that has a member's name takes that member's place. */
export function familyRoutes(all: Map<string, Route<Context>>, site: Found): Route<Context>[] {
  const routes = new Map<string, Route<Context>>()
  // A name sorts before its members', whose files may hold a subclass of its Script.
  for (const [root, file] of [...site.scripts].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const rootScript = file.actionClass
    const family = familyOf(rootScript)
    const gate = all.get(root)?.gate
    if (!family || !gate || routes.has(root)) continue
    for (const [part, { takesForm }] of Object.entries(family.parts)) {
      const name = part ? `${root}/${part}` : root
      const script = site.scripts.get(name) ?? file
      const control =
        site.controls.get(name) ??
        (takesForm ? { ...file, actionClass: family.control } : undefined)
      routes.set(name, {
        name,
        script: script.actionClass,
        control: control?.actionClass,
        gate: script.actionClass.access ?? gate,
        controlGate: control?.actionClass.access,
        isSensitive: [rootScript, script.actionClass, control?.actionClass].some(
          (each) => each?.sensitive,
        ),
        files: { script, control },
        member: { family, root, rootScript, part },
      })
    }
  }
  return [...routes.values()]
}

/** A member's Script is its family's, or extends it. What it inherits in that way was meant for the list. */
export function ownStatic({ member }: Route<Context>, actionClass: object, name: string): unknown {
  const value: unknown = Reflect.get(actionClass, name)
  return member?.part && value === Reflect.get(member.rootScript, name) ? undefined : value
}

function familyOf(script: object | null): Family<Context> | undefined {
  return script ? (families.get(script) ?? familyOf(Object.getPrototypeOf(script))) : undefined
}
