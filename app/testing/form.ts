import type { HTMLElement } from 'node-html-parser'

type Entry = [name: string, value: string | File]

/** `true` ticks a checkbox and `false` clears it. A list repeats the name. */
export type FormValues = Record<string, string | number | boolean | File | (string | File)[]>

export function toEntries(values: FormValues): Entry[] {
  return Object.entries(values).flatMap(([name, value]) =>
    [value].flat().flatMap((item): Entry[] => {
      if (typeof item === 'boolean') return item ? [[name, 'on']] : []
      return [[name, typeof item === 'number' ? String(item) : item]]
    }),
  )
}

export function encodeForm(
  entries: Entry[],
  isMultipart = entries.some(([, value]) => value instanceof File),
): FormData | URLSearchParams {
  if (!isMultipart) return new URLSearchParams(entries.map(toTextEntry))
  const data = new FormData()
  for (const [name, value] of entries) data.append(name, value)
  return data
}

/** What a browser would send after `typed` was filled in, by label or by name. */
export function fillIn(form: HTMLElement, typed: FormValues): Entry[] {
  const values = new Map(controlsOf(form).map((control) => [control, currentValue(control)]))
  const replaced: FormValues = {}
  for (const [key, value] of Object.entries(typed)) {
    const control = findControl(form, key)
    // Ticking one box of a group leaves the others as they are.
    if (typeof value === 'boolean' && control.getAttribute('type') === 'checkbox') {
      values.set(control, value ? (control.getAttribute('value') ?? 'on') : undefined)
    } else if (control.tagName === 'SELECT') {
      replaced[control.getAttribute('name') ?? key] = [value]
        .flat()
        .map((each) => optionOf(control, String(each)))
    } else {
      replaced[control.getAttribute('name') ?? key] =
        value === true ? String(control.getAttribute('value')) : value
    }
  }
  const kept = [...values].flatMap(([control, value]): Entry[] => {
    const name = control.getAttribute('name')
    const isSent = name && value !== undefined && !control.hasAttribute('disabled')
    return isSent && !Object.hasOwn(replaced, name) ? [[name, value]] : []
  })
  return [...kept, ...toEntries(replaced)]
}

export function findControl(within: HTMLElement, labelOrName: string): HTMLElement {
  const labels = within.querySelectorAll('label')
  const label = labels.find((each) => textOf(each) === labelOrName)
  const controls = controlsOf(within)
  const control = label
    ? (controls.find(({ id }) => id && id === label.getAttribute('for')) ?? controlsOf(label)[0])
    : controls.find((each) => each.getAttribute('name') === labelOrName)
  if (control) return control
  throw new Error(
    `There is no field "${labelOrName}". The labels are: ${labels.map(textOf).join(', ')}.`,
  )
}

/** Undefined for a control that sends nothing, such as an unticked checkbox. */
export function currentValue(control: HTMLElement): string | undefined {
  if (control.tagName === 'TEXTAREA') return control.text.replace(/^\r?\n/, '')
  if (control.tagName === 'SELECT') {
    const option = control.querySelector('option[selected]') ?? control.querySelector('option')
    return option?.getAttribute('value') ?? option?.text
  }
  const type = control.getAttribute('type') ?? 'text'
  if (['file', 'submit', 'button'].includes(type)) return undefined
  if (!['checkbox', 'radio'].includes(type)) return control.getAttribute('value') ?? ''
  return control.hasAttribute('checked') ? (control.getAttribute('value') ?? 'on') : undefined
}

export function textOf(element: HTMLElement): string {
  return element.structuredText.replace(/\s+/g, ' ').trim()
}

/** The value of the option with this value or text. */
function optionOf(select: HTMLElement, wanted: string): string {
  const options = select.querySelectorAll('option')
  const option =
    options.find((each) => each.getAttribute('value') === wanted) ??
    options.find((each) => textOf(each) === wanted)
  if (option) return option.getAttribute('value') ?? option.text
  throw new Error(`There is no option "${wanted}". There are: ${options.map(textOf).join(', ')}.`)
}

function controlsOf(within: HTMLElement): HTMLElement[] {
  return within.querySelectorAll('input, select, textarea')
}

function toTextEntry([name, value]: Entry): [string, string] {
  return [name, typeof value === 'string' ? value : value.name]
}
