import { posix } from 'node:path'
import { readText } from '../../../db/files/read-text.ts'
import { MAIL_HELPER_NAMES } from '../../mail/composer.ts'
import { packageRoot } from '../../shared/files/package-root.ts'
import { TemplateCompiler } from '../../shared/templates/compiler.ts'
import { TemplateError } from '../../shared/templates/template-error.ts'
import type { TemplateFiles } from '../../shared/templates/template-files.ts'
import { PAGE_HELPER_NAMES } from '../../web/page/helpers.ts'
import { errorAt, lineAt, type Problem } from './problem.ts'
import type { Rendering } from './renderings.ts'

const ETA_NAMES = ['include', 'layout', 'block', 'capture', 'output', 'options', '__eta']

/** A template as the body of a function of `it`. */
export class TemplateSource {
  readonly isOwn: boolean
  readonly code: string
  /** Its includes and layouts, by their place in `code`. */
  readonly renderings: Rendering[] = []

  constructor(
    readonly file: string,
    readonly path: string,
    readonly text: string,
    readonly helperNames: string[],
    statements: string,
    readonly isForMail: boolean,
  ) {
    this.isOwn = !path.startsWith(`${packageRoot}/templates/`)
    const used = helperNames.filter((name) => statements.includes(name))
    this.code = `const $it = it, { ${used} } = ${isForMail ? '$mail' : '$page'}; {\n${statements}\n}`
  }

  /** The file that it means by a name. */
  fileFor(name: string): string {
    const ending = posix.extname(this.file)
    const full = name.startsWith('.')
      ? posix.join(posix.dirname(this.file), name)
      : name.replace(/^\//, '')
    return full.endsWith(ending) ? full : full + ending
  }
}

/** Every template that compiles, and a problem for each that does not. */
export function readTemplates(files: TemplateFiles): {
  templates: TemplateSource[]
  problems: Problem[]
} {
  const compiler = new TemplateCompiler(true, [], () => '')
  const problems: Problem[] = []
  const wrappable = files.names.map((name) => `portico/${name}`).filter((name) => files.find(name))
  const templates = [...files.names, ...wrappable].flatMap((file) => {
    if (!/\.html$|^(portico\/)?mail\/.*\.txt$/.test(file) && !file.endsWith('.txt')) return []
    const path = files.require(file)
    const text = readText(path)
    try {
      compiler.compile(text, path)
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error
      problems.push(syntaxProblem(error, text))
      return []
    }
    const isForMail = /^(portico\/)?mail\/|\.txt$/.test(file)
    const helpers = [...(isForMail ? MAIL_HELPER_NAMES : PAGE_HELPER_NAMES), ...ETA_NAMES]
    return new TemplateSource(file, path, text, helpers, compiler.statementsOf(text), isForMail)
  })
  return { templates, problems }
}

function syntaxProblem(error: TemplateError, text: string): Problem {
  const waits = /<%(?:(?!%>).)*\bawait\b/s.exec(text)
  if (!waits) return errorAt(error, error.message.replace(`${error.path}:${error.line}: `, ''))
  const place = { path: error.path, line: lineAt(text, waits.index + waits[0].length) }
  return errorAt(place, 'A template cannot await. Await it in the action, and pass the result.')
}

/** The template's line for a place in the code that was made from it. */
export function templateLineAt(code: string, offset: number): number {
  const [mark = '', ...below] = code.slice(code.lastIndexOf('/*line ', offset), offset).split('\n')
  return (Number.parseInt(mark.slice('/*line '.length), 10) || 1) + below.length
}
