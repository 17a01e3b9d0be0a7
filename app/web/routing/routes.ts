import type { Gate } from '../../access/visit.ts'
import type { Unawaited } from './unawaited.ts'

/** A subclass of Script or Control. The context that it runs in has the routes, and so is a parameter here. */
export interface ActionClass<Context> {
  new (context: Context, unawaited: Unawaited): { launch(): unknown }
  access?: Gate
  sensitive?: boolean
  basicAuth?: string
  bearerAuth?: boolean
  layout: string | boolean
}

export interface ScriptClass<Context> extends ActionClass<Context> {
  menu?: string
}

export interface ControlClass<Context> extends ActionClass<Context> {
  methods: readonly string[]
  csrf: boolean
  bodyBytes?: number
}

export interface ActionFile<Class> {
  actionClass: Class
  path: string
  isBuiltIn: boolean
}

export interface Route<Context> {
  name: string
  script: ScriptClass<Context> | undefined
  control: ControlClass<Context> | undefined
  gate: Gate
  /** What the Control must pass as well. */
  controlGate: Gate | undefined
  /** Whether the Control needs the password typed again. */
  isSensitive: boolean
  files: { script?: ActionFile<unknown>; control?: ActionFile<unknown> }
}

/** The table of actions. It is fixed at start, and a request only ever picks from it. */
export class Routes<Context> {
  constructor(
    private readonly table: ReadonlyMap<string, Route<Context>>,
    readonly defaultName: string,
    readonly menu: readonly { label: string; to: string }[],
    readonly layoutScripts: { header?: ScriptClass<Context>; footer?: ScriptClass<Context> },
    /** Left out by the config's `actions`, and open only to those whom a condition sends there. */
    readonly onDemand: readonly Route<Context>[],
  ) {}

  get names(): string[] {
    return [...this.table.keys()].sort()
  }

  get all(): Route<Context>[] {
    return this.names.flatMap((name) => this.table.get(name) ?? [])
  }

  /** Whether a link to it can lead anywhere. */
  has(name: string): boolean {
    return this.table.has(name) || this.onDemand.some((route) => route.name === name)
  }

  find(name: string): Route<Context> | undefined {
    return this.table.get(name)
  }
}
