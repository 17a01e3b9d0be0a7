import { choicesOf, type Options } from '../../config/fields.ts'
import { attributes, type Html, html } from '../../views/html.ts'
import type { Context } from '../context.ts'

/** Any other key becomes an attribute of the input. */
export interface FieldOptions extends Record<string, unknown> {
  label?: string
  type?: string
  /** What it holds. For a single checkbox, whether it is ticked. */
  value?: unknown
  hint?: string
  options?: Options
  /** The label of a select's empty choice. */
  blank?: string
}

/** The `field` helper, for one page. */
export class Fields {
  /** Whether the form that is being drawn is the one that was rejected. */
  isInSentForm = true
  readonly #claimed = new Set<string>()
  readonly #ids = new Map<string, number>()

  constructor(private readonly context: Context) {}

  /** Errors that no field on the page has shown, and that must not get lost. */
  get unclaimedErrors(): string[] {
    return [...(this.context.errors ?? [])].flatMap(([name, list]) =>
      this.#claimed.has(name) ? [] : list,
    )
  }

  draw(
    name: string,
    { label = name, hint, options, blank, value, ...rest }: FieldOptions = {},
  ): Html {
    const { type = options ? 'select' : 'text', ...extra } = rest
    if (type === 'hidden') return hiddenInput(name, value)

    const { context } = this
    const isRejected = context.errors !== undefined && this.isInSentForm
    const key = name.replace(/\[\]$/, '')
    const errors = (isRejected && context.errors?.get(key)) || []
    const isFirstError = errors.length > 0 && this.#claimed.size === 0
    if (errors.length > 0) this.#claimed.add(key)

    const id = this.#idFor(key)
    const isGroup = type === 'radio' || (type === 'checkbox' && options !== undefined)
    const describedBy = [hint && `${id}-hint`, errors.length > 0 && `${id}-error`]
      .filter(Boolean)
      .join(' ')
    const control = attributes({
      id: !isGroup && id,
      name,
      ...extra,
      ...(context.errors && { autofocus: isFirstError }),
      'aria-describedby': describedBy || undefined,
      'aria-invalid': errors.length > 0 && 'true',
    })
    const typed = isRejected && !extra.disabled ? context.input.typed(name) : undefined
    const values = type === 'password' || type === 'file' ? [] : (typed ?? textsOf(value, type))
    const choices = options ? choicesOf(options) : isGroup ? [[String(value), label]] : []
    const field = {
      id,
      label,
      type,
      hint,
      blank,
      errors,
      describedBy,
      choices,
      control,
      values,
      isMultiple: extra.multiple,
    }
    return context.render(isGroup ? 'partials/choices' : 'partials/field', field)
  }

  /** Two forms on one page may well have a field of the same name. */
  #idFor(name: string): string {
    const id = name.replace(/[^\w-]/g, '-')
    const count = (this.#ids.get(id) ?? 0) + 1
    this.#ids.set(id, count)
    return count === 1 ? id : `${id}-${count}`
  }
}

export function hiddenInput(name: string, value: unknown): Html {
  return html`<input type="hidden" name="${name}" value="${value}">`
}

/** A value as the texts that a browser would send for it. */
function textsOf(value: unknown, type: string): string[] {
  if (Array.isArray(value)) return value.map(String)
  if (value === undefined || value === null || (type === 'checkbox' && !value)) return []
  if (value instanceof Date) return [value.toISOString().slice(0, type === 'date' ? 10 : 16)]
  return [String(value)]
}
