import { passes } from '../access/visit.ts'
import type { Definition } from '../models/definition.ts'
import { paramsOf } from '../shared/action-paths.ts'
import type { Query } from '../shared/site-url.ts'
import type { Context } from '../web/context.ts'
import { addressOf } from '../web/routing/addresses.ts'
import { isAdministrative } from '../web/routing/build-routes.ts'
import type { Member } from '../web/routing/routes.ts'
import { type Part, Plan } from './plan.ts'

/** In the address of a child's row, beside its parent's `id`. */
export const CHILD = '_child'
export const CHILD_ID = '_childId'

/** The addresses of one set of pages. */
export class Links {
  readonly #isOpen = new Map<Part, boolean>()

  private constructor(
    private readonly context: Context,
    readonly root: string,
    /** What every one of them has. */
    readonly carried: Query,
    private readonly idName = 'id',
  ) {}

  /** The parameters of the list's own path, such as `/projects/:projectId/tasks`, go along to the others. */
  static of(context: Context, member: Member<Context>): Links {
    const carried = paramsIn(member).map((name) => [name, context.input.query.get(name)])
    return new Links(context, member.root, Object.fromEntries(carried))
  }

  /** The pages of a model that this reader can open. Under `admin/`, those under `admin/` come first. */
  static toModel(context: Context, definition: Definition): Links | undefined {
    const isInAdmin = isAdministrative(context.request.action)
    const rank = ({ root }: Links): number =>
      (isAdministrative(root) === isInAdmin ? 0 : 1000) + root.length
    return context.services.routes.families
      .filter(({ family }) => family instanceof Plan && family.definition === definition)
      .filter((member) => paramsIn(member).length === 0)
      .map((member) => Links.of(context, member))
      .sort((a, b) => rank(a) - rank(b))
      .find((links) => links.isOpen('show'))
  }

  /** For the rows of a child under this row. */
  below(id: unknown, child: string): Links {
    return new Links(
      this.context,
      this.root,
      { ...this.carried, id: String(id), [CHILD]: child },
      CHILD_ID,
    )
  }

  actionOf(part: Part): string {
    return part ? `${this.root}/${part}` : this.root
  }

  queryOf(id?: unknown, more?: Query): Query {
    return { ...this.carried, [this.idName]: id === undefined ? id : String(id), ...more }
  }

  isOpen(part: Part): boolean {
    let isOpen = this.#isOpen.get(part)
    if (isOpen === undefined) {
      const route = this.context.services.routes.find(this.actionOf(part))
      isOpen = route !== undefined && passes(route.gate, this.context.gateCheck())
      this.#isOpen.set(part, isOpen)
    }
    return isOpen
  }

  /** Undefined if its gate would refuse this reader. */
  to(part: Part, id?: unknown, more?: Query): string | undefined {
    return this.isOpen(part)
      ? addressOf(this.context, this.actionOf(part), this.queryOf(id, more))
      : undefined
  }
}

function paramsIn({ rootScript }: Member<Context>): string[] {
  const path: unknown = Reflect.get(rootScript, 'path')
  return typeof path === 'string' ? paramsOf(path) : []
}
