import type { Gate } from '../../access/visit.ts'
import type { SiteUrl } from '../../shared/site-url.ts'
import type { Control, Script } from '../action.ts'
import type { Context } from '../context.ts'
import type { LooseEnds } from './unawaited.ts'

type Concrete<Base, Instance> = Omit<Base, 'prototype'> &
  (new (
    context: Context,
    looseEnds: LooseEnds,
  ) => Instance)

export type ScriptClass = Concrete<typeof Script, Script>
export type ControlClass = Concrete<typeof Control, Control>

export interface ActionFile<Class> {
  actionClass: Class
  path: string
  isBuiltIn: boolean
}

export interface Route {
  name: string
  script: ScriptClass | undefined
  control: ControlClass | undefined
  gate: Gate
  /** What the Control must pass as well. */
  controlGate: Gate | undefined
  /** Whether the Control needs the password typed again. */
  isSensitive: boolean
  files: { script?: ActionFile<unknown>; control?: ActionFile<unknown> }
}

/** The table of actions. It is fixed at start, and a request only ever picks from it. */
export class Routes {
  readonly #addresses: Map<string, string>

  constructor(
    private readonly table: ReadonlyMap<string, Route>,
    readonly defaultName: string,
    readonly menu: readonly { label: string; to: string }[],
    readonly layoutScripts: { header?: ScriptClass; footer?: ScriptClass },
    siteUrl: SiteUrl,
    /** Left out by the config's `actions`, and open only to those whom a condition sends there. */
    readonly onDemand: readonly Route[],
  ) {
    const names = [...this.names, ...onDemand.map(({ name }) => name)]
    this.#addresses = new Map(names.map((name) => [name, siteUrl.action(name)]))
  }

  get names(): string[] {
    return [...this.table.keys()].sort()
  }

  get all(): Route[] {
    return this.names.flatMap((name) => this.table.get(name) ?? [])
  }

  addressOf(name: string): string | undefined {
    return this.#addresses.get(name)
  }

  find(name: string): Route | undefined {
    return this.table.get(name)
  }
}

/** As against a path or a URL. */
export function isActionName(text: string): boolean {
  return /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*(\/[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*)*$/u.test(text)
}
