import { section, text } from '../setting-parts.ts'

export const templateSettings = {
  templates: section({
    folder: text.default('templates'),
    header: text.default('header'),
    footer: text.default('footer'),
  }).prefault({}),
}
