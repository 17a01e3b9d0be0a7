import type { Gate } from '../../access/visit.ts'
import type { Unawaited } from '../../shared/unawaited.ts'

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
  /** For one of several actions that a single file brings. */
  member?: Member<Context>
}

/** What a Script that stands for several actions says about them. A model's pages are such a family. */
export interface Family<Context> {
  /** Its name among the tabs of Admin. */
  label: string
  /** By what follows the name of the file's own action, which is the empty part. */
  parts: Record<string, { path?: string; takesForm?: boolean }>
  control: ControlClass<Context>
  /** How much its forms may bring in files, beyond `limits.uploadBytes`. */
  uploadBytes(context: Context): number
}

export interface Member<Context> {
  family: Family<Context>
  /** The name and the Script of the file's own action. */
  root: string
  rootScript: ScriptClass<Context>
  part: string
}

export type Menu = readonly { label: string; to: string }[]

/** The table of actions. It is fixed at start, and a request only ever picks from it. */
export class Routes<Context> {
  /** The first member of each family. */
  readonly families: Member<Context>[]

  constructor(
    private readonly table: ReadonlyMap<string, Route<Context>>,
    readonly defaultName: string,
    readonly menu: Menu,
    readonly layoutScripts: { header?: ScriptClass<Context>; footer?: ScriptClass<Context> },
    /** Left out by the config's `actions`, and open only to those whom a condition sends there. */
    readonly onDemand: readonly Route<Context>[],
  ) {
    this.families = this.all.flatMap(({ member }) => (member?.part === '' ? member : []))
  }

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
