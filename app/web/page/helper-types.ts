import type { User } from '../../accounts/users/user.ts'
import type { Options } from '../../fields/fields.ts'
import type { Settings } from '../../settings.ts'
import type { LanguageHelpers } from '../../shared/languages/template-helpers.ts'
import type { Query } from '../../shared/site-url.ts'
import type { Html } from '../../shared/templates/html.ts'

/** Any other key becomes an attribute. */
export interface FormOptions extends Record<string, unknown> {
  /** By default the form goes to the current URL. */
  action?: string
  query?: Query
  method?: 'get' | 'post'
  upload?: boolean
  /** Tells apart several forms on a page that go to one action. */
  id?: string
  /** The stored values that it shows, so that its Control can tell what was edited. */
  snapshot?: Record<string, unknown>
}

/** Any other key becomes an attribute of the input. */
export interface FieldOptions extends Record<string, unknown> {
  id?: string
  label?: string
  type?: string
  /** What it holds. For a single checkbox, whether it is ticked. */
  value?: unknown
  hint?: string
  /** A Map keeps its order, and its labels are data, which is not translated. */
  options?: Options | ReadonlyMap<unknown, unknown>
  /** The label of a select's empty choice. */
  blank?: string
}

export interface NavigationLink {
  /** The action, or the address, that it was declared with. */
  to: string
  label: string
  href: string
  isCurrent: boolean
}

/** The names that every page template can use, beside its own data in `it`. */
export interface PageHelpers extends LanguageHelpers {
  readonly user: User
  readonly impersonator: User | undefined
  /** From the tag of each language that is offered to its own name. */
  readonly languages: ReadonlyMap<string, string>
  readonly config: Settings
  readonly nonce: string
  url(target?: string, query?: Query): string
  asset(name: string): string
  hasAction(name: string): boolean
  canRegister(): boolean
  can(action: string, resource?: unknown): boolean
  isConfirmed(): boolean
  title(text?: string): string
  /** The header's links, or the tabs of Admin. */
  navigation(which?: 'admin'): NavigationLink[]
  form(options?: FormOptions): Html
  field(name: string, options?: FieldOptions): Html
  csrfToken(): string
}
