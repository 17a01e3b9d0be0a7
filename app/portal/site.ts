import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { discoverJobs } from '../jobs/discover.ts'
import type { JobKind } from '../jobs/kind.ts'
import { Composer } from '../mail/composer.ts'
import { checkRoles } from '../models/check-team.ts'
import { Plan } from '../pages/plan.ts'
import type { FeatureActions } from '../shared/feature-actions.ts'
import { Languages } from '../shared/languages/languages.ts'
import { SetupError } from '../shared/setup-error.ts'
import { TemplateFiles } from '../shared/templates/template-files.ts'
import { Templates } from '../shared/templates/templates.ts'
import type { Context, WebServices } from '../web/context.ts'
import type { PageHelpers } from '../web/page/helper-types.ts'
import { PAGE_HELPER_NAMES, PAGE_VARIANTS } from '../web/page/helpers.ts'
import { findStaticFile } from '../web/response/static-files.ts'
import { buildPaths } from '../web/routing/build-paths.ts'
import { buildRoutes } from '../web/routing/build-routes.ts'
import type { Route } from '../web/routing/routes.ts'
import type { Setup } from './options.ts'
import { featureActions } from './registry.ts'

/** A site's code and templates. Loading them touches no database. */
type Routing = Pick<WebServices, 'routes' | 'formerPaths'>

export interface LoadedSite extends Routing, Wording {
  jobKinds: JobKind[]
}

interface Wording {
  templates: Templates<PageHelpers>
  composer: Composer
  languages: Languages
}

export async function loadSite(
  setup: Setup,
  extraRoutes: Route<Context>[] = [],
): Promise<LoadedSite> {
  const { config, isDevelopment } = setup
  checkFolders(setup)
  const { files, templates, composer, languages } = loadTemplates(setup)
  if (config.identify?.needsProxy && setup.environment.trustedProxies.isEmpty) {
    throw new SetupError(
      "The config's identify reads a proxy's header. Set TRUSTED_PROXIES to that proxy's address.",
    )
  }
  const { routes, formerPaths } = await loadRoutes(setup, extraRoutes)

  const layouts = routes.all
    .flatMap(({ script, control }) => [script?.layout, control?.layout])
    .filter((layout) => typeof layout === 'string')
  for (const name of [config.templates.header, config.templates.footer, ...layouts]) {
    files.require(name.endsWith('.html') ? name : `${name}.html`)
  }
  // In development a broken template stops only the page that uses it.
  if (!isDevelopment) {
    const pages = files.names.filter((name) => name.endsWith('.html') && !name.startsWith('mail/'))
    for (const name of pages) templates.check(name)
    composer.checkTemplates()
  }
  const jobKinds = await discoverJobs(setup.root, config)
  for (const { family } of routes.families)
    if (family instanceof Plan)
      for (const { definition } of [family, ...family.children]) checkRoles(definition, config)
  return { routes, formerPaths, templates, composer, languages, jobKinds }
}

/** With readable URLs, the site's links have paths from here on. */
export async function loadRoutes(
  { root, config, environment: { siteUrl } }: Setup,
  extraRoutes: Route<Context>[] = [],
): Promise<Routing> {
  const featuresFor = (all: Route<Context>[]): FeatureActions[] =>
    featureActions(config, siteUrl, all)
  const routes = await buildRoutes(root, config, featuresFor, extraRoutes)
  if (config.readableUrls) siteUrl.paths = buildPaths(root, routes)
  return {
    routes,
    formerPaths: config.readableUrls === false ? buildPaths(root, routes) : undefined,
  }
}

export function loadTemplates(setup: Setup): Wording & { files: TemplateFiles } {
  const { root, config, environment, isDevelopment } = setup
  const files = new TemplateFiles(resolve(root, config.templates.folder), isDevelopment)
  const templates = new Templates<PageHelpers>(files, '.html', PAGE_HELPER_NAMES, PAGE_VARIANTS)
  const composer = new Composer(files, config, environment.siteUrl)
  return {
    files,
    templates,
    composer,
    languages: new Languages(root, config.languages, config.timeZone),
  }
}

function checkFolders({ root, config }: Setup): void {
  if (!existsSync(root)) throw new SetupError(`The site's folder ${root} does not exist.`)
  const { folder } = config.templates
  if (folder !== 'templates' && !existsSync(resolve(root, folder))) {
    throw new SetupError(
      `The config's templates.folder is "${folder}", but ${resolve(root, folder)} does not exist. Create it, or correct the setting.`,
    )
  }
  if (config.logo && !findStaticFile(root, config.logo.replace(/^\//, ''))) {
    throw new SetupError(
      `The config's logo is "${config.logo}". Put that file in ${resolve(root, 'public')}.`,
    )
  }
}
