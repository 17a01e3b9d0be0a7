import { join } from 'node:path'
import { actionsOf } from '../../pages/plan.ts'
import type { Setup } from '../../portal/options.ts'
import { listFiles } from '../../shared/files/list-files.ts'
import { packageRoot } from '../../shared/files/package-root.ts'
import type { Place } from '../../shared/files/place.ts'
import { didYouMean } from '../../shared/setup-error.ts'
import type { TemplateFiles } from '../../shared/templates/template-files.ts'
import { MAILBOX_ACTION } from '../../web/mailbox-page.ts'
import { findStaticFile } from '../../web/response/static-files.ts'
import { allActionNames } from '../../web/routing/discover.ts'
import { errorAt, type Problem } from './problem.ts'

/** A name or a text that is written out in code or in a template. */
export interface Mention extends Place {
  /** `optional action` is one that the file asks `hasAction` about. */
  kind: 'action' | 'optional action' | 'template' | 'asset' | 'text'
  name: string
}

/** Finds the names that stand for nothing. A built-in action counts even while it is switched off. */
export function checkNames(
  { root }: Setup,
  templates: TemplateFiles,
  mentions: Mention[],
  pageRoots: string[] | undefined,
): Problem[] {
  const optional = mentions.filter(({ kind }) => kind === 'optional action').map(({ name }) => name)
  const inFiles = allActionNames(root)
  const actions = [...inFiles, ...(pageRoots ?? inFiles).flatMap(actionsOf), MAILBOX_ACTION]
  const assets = (): string[] =>
    [root, packageRoot].flatMap((each) => listFiles(join(each, 'public')))

  const faultIn = ({ kind, name }: Mention): string | undefined => {
    if (kind === 'action') {
      const isAddress = /^($|[/?]|https?:\/\/)/.test(name)
      if (isAddress || actions.includes(name) || optional.includes(name)) return undefined
      return `There is no action "${name}".${didYouMean(name, actions)}`
    }
    if (kind === 'template' && !templates.find(name))
      return `There is no template "${name}".${didYouMean(name, templates.names)}`
    if (kind === 'asset' && !findStaticFile(root, name.replace(/^\/+/, '')))
      return `There is no file "${name}" in public/.${didYouMean(name, assets())}`
    return undefined
  }
  return mentions.flatMap((mention) => {
    const fault = faultIn(mention)
    return fault ? errorAt(mention, fault) : []
  })
}
