import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { listFiles } from '../../shared/files/list-files.ts'
import { packageRoot } from '../../shared/files/package-root.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { sentenceCase } from '../../shared/words.ts'
import { type NewFiles, writeNewFiles } from '../new-files.ts'
import { renderStub } from '../stubs.ts'
import { npm } from './npm.ts'
import { manifest, packSelf, sharedDependencies } from './own-package.ts'

const TOOLS = ['@types/node', 'typescript', 'vitest']

export function newSite(
  folder: string,
  { from, install }: { from?: string; install: boolean },
): void {
  const root = resolve(folder)
  if (existsSync(root) && !(statSync(root).isDirectory() && readdirSync(root).length === 0)) {
    throw new SetupError(`${root} is not an empty folder. Name one that is, or a new one.`)
  }
  const words =
    basename(root)
      .match(/[\p{L}\p{M}\p{N}]+/gu)
      ?.join(' ') ?? 'site'
  const title = sentenceCase(words)
  const { spec, files } = from ? namedSource(from) : ownSource()
  writeNewFiles(root, {
    'package.json': packageJson(words, spec),
    'README.md': renderStub('site/README.md', { title }),
    '.gitignore': renderStub('site/gitignore', {}),
    '.env.example': renderStub('site/env.example', {}),
    ...starterFiles(title),
    ...files,
  })
  if (install) {
    console.log(`Installing the site's dependencies in ${root}…`)
    npm(
      root,
      ['install', '--include=dev'],
      'The site is written: put that right, and run it again there.',
    )
  }
  const quoted = /^[\w./-]+$/.test(folder) ? folder : `"${folder}"`
  console.log(`\nNext:\n  cd ${quoted}\n${install ? '' : '  npm install\n'}  npm run dev`)
}

function ownSource(): { spec: string; files: NewFiles } {
  const { path, bytes } = packSelf()
  return { spec: `file:${path}`, files: { [path]: bytes } }
}

function namedSource(from: string): { spec: string; files: NewFiles } {
  const path = resolve(from.replace(/^file:(?!\/\/)/, ''))
  if (!existsSync(path)) {
    if (/^[\w+]+:(?!\\)|^git@/.test(from)) return { spec: from, files: {} }
    throw new SetupError(`--from is "${from}", which is neither a file, a folder nor a URL.`)
  }
  // npm would link a folder, and Portico would then use that folder's own drizzle-orm.
  const files: NewFiles = statSync(path).isDirectory() ? { '.npmrc': 'install-links=true\n' } : {}
  return { spec: `file:${path}`, files }
}

function starterFiles(title: string): NewFiles {
  const starter = join(packageRoot, 'starter')
  const read = (name: string): string => readFileSync(join(starter, name), 'utf8')
  return {
    ...Object.fromEntries(listFiles(starter).map((name) => [name, read(name)])),
    'app/config.ts': read('app/config.ts').replace("name: 'Portico'", `name: '${title}'`),
  }
}

function packageJson(words: string, portico: string): string {
  const name = words
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^a-z\d ]/g, '')
    .trim()
    .replace(/ +/g, '-')
  const site = {
    // A package named portico would resolve that name to itself.
    name: name && name !== 'portico' ? name : 'site',
    private: true,
    type: 'module',
    scripts: {
      dev: 'portico dev',
      start: 'portico start',
      test: 'vitest run --passWithNoTests --maxWorkers=100%',
      typecheck: 'tsc && portico check',
    },
    dependencies: { portico, ...sharedDependencies },
    devDependencies: Object.fromEntries(
      TOOLS.map((tool) => [tool, manifest.devDependencies[tool]]),
    ),
  }
  return `${JSON.stringify(site, null, 2)}\n`
}
