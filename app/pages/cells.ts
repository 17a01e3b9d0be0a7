// A field's value, as a page or a file shows it.

import { formatValue } from '../fields/kinds/kind.ts'
import { filesIn, sizeOf } from '../models/attachments.ts'
import { relatedTo } from '../models/definition.ts'
import { type Field, isRelation } from '../models/field.ts'
import type { Found } from '../models/select.ts'
import type { Language } from '../shared/languages/language.ts'
import { type Html, html } from '../shared/templates/html.ts'
import { Links } from './links.ts'
import { drawPart, type View } from './view.ts'

const LONGEST_EXCERPT = 80
const PICTURES = /^image\/(png|jpeg|gif|webp|avif)$/

export interface FileLink {
  id: string
  name: string
  size: string
  href: string | undefined
  isPicture: boolean
}

export type Cell = (found: Found) => string | Html

/** The whole value. */
export function cellFor(view: View, field: Field): Cell {
  const { context } = view
  const { language } = context
  const { key, kind } = field
  const related = relatedTo(field)
  const links = related && Links.toModel(context, related)
  return ({ row, titles }) => {
    const value = row[key] ?? (field.type === 'checkbox' ? false : '')
    if (field.files) {
      const files = fileLinks(view, row.id, value)
      return files.length > 0 ? drawPart(context, 'files', { files }) : ''
    }
    if (value === '') return ''
    if (!isRelation(field))
      return kind.show?.(value, language) ?? formatValue(kind, value, language)
    const title = titles[key]
    if (!title) return html`<span class="hint">${language.t('Not shown')}</span>`
    const href = links?.to('show', value)
    return href ? html`<a href="${href}"><bdi>${title}</bdi></a>` : html`<bdi>${title}</bdi>`
  }
}

/** As much of it as fits in a table. */
export function shortCellFor(view: View, field: Field): Cell {
  const { key, kind, files } = field
  if (!kind.isLong && !files) return cellFor(view, field)
  return ({ row }) => excerpt(field, row[key], undefined, view.context.language)
}

/** Without markup, for a heading or a link. */
export function excerpt(
  field: Field,
  value: unknown,
  title: string | null | undefined,
  language: Language,
): string {
  const isPlain = value !== null && !isRelation(field) && !field.files && !field.kind.isLong
  const shown = isPlain && field.kind.show?.(value, language)
  const text = typeof shown === 'string' ? shown : String(exported(field, value, title, language))
  const line = text.slice(0, 1000).replace(/\s+/g, ' ').trim()
  return field.kind.isLong && line.length > LONGEST_EXCERPT
    ? `${line.slice(0, LONGEST_EXCERPT).replace(/[\ud800-\udbff]$/, '')}…`
    : line
}

export function exported(
  field: Field,
  value: unknown,
  title: string | null | undefined,
  language: Language,
): string | number | bigint {
  if (value === null || value === undefined) return ''
  if (field.files)
    return filesIn(value)
      .map(({ name }) => name)
      .join(', ')
  if (isRelation(field)) return title ?? language.t('Not shown')
  return field.kind.export?.(value, language) ?? formatValue(field.kind, value, language)
}

export function titleOfRow({ access, context }: View, { row, titles }: Found): string {
  const { title, label } = access.definition
  const text =
    title &&
    access.fields.includes(title) &&
    excerpt(title, row[title.key], titles[title.key], context.language)
  return text || `${context.t(label)} #${row.id}`
}

/** Without a row's id, they have no address. */
export function fileLinks({ context, links }: View, rowId: unknown, value: unknown): FileLink[] {
  return filesIn(value).map(({ id, name, size, type }) => ({
    id,
    name,
    size: sizeOf(size, context.language),
    href: rowId === undefined ? undefined : links?.to('file', rowId, { file: id }),
    isPicture: PICTURES.test(type),
  }))
}
