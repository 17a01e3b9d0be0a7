import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, cpSync, mkdirSync, readFileSync } from 'node:fs'
import { join, matchesGlob, relative } from 'node:path'
import { shell } from './shell.ts'
import { atEnd, temporaryFolder } from './sites.ts'

const isRoot = process.getuid() === 0
const NOBODY = 65534

/** Carries out a Dockerfile in a folder. Under root, its commands then run as a user who owns only /data. */
export async function buildImage(context) {
  const root = temporaryFolder()
  chmodSync(root, 0o755)
  const linesOf = (name) => readFileSync(join(context, name), 'utf8').match(/^[^#\s].*/gm)
  const ignored = linesOf('.dockerignore')
  const filter = (path) => !ignored.some((glob) => matchesGlob(relative(context, path), glob))
  const inImage = (text) => text.replaceAll('/data', join(root, 'data'))
  const owner = isRoot ? `-o ${NOBODY} -g ${NOBODY}` : ''
  const image = { env: {} }

  const steps = {
    FROM() {},
    VOLUME() {},
    EXPOSE() {},
    WORKDIR(path) {
      image.workdir = join(root, path)
      mkdirSync(image.workdir)
    },
    COPY(rest) {
      const [, mode, names] = /^(?:--chmod=(\d+) )?(.*)/.exec(rest)
      const [target, ...sources] = names.split(' ').reverse()
      for (const source of sources) {
        const to = join(image.workdir, target, target.endsWith('/') ? source : '')
        cpSync(join(context, source), to, { recursive: true, filter })
      }
      if (mode) execFileSync('chmod', ['-R', mode, image.workdir])
    },
    // The npm cache is the machine's own here, so it stays.
    RUN: (line) =>
      shell(
        image.workdir,
        inImage(line)
          .replace(/^--mount=type=secret\S+/, '')
          .replace('-o node -g node', owner)
          .replace(/&& npm cache.*/, ''),
      ),
    ENV: (pairs) =>
      Object.assign(
        image.env,
        Object.fromEntries(
          inImage(pairs)
            .split(' ')
            .map((pair) => pair.split('=')),
        ),
      ),
    USER: (user) => Object.assign(image, { user }),
    HEALTHCHECK: (rest) =>
      Object.assign(image, { healthcheck: JSON.parse(rest.split(' CMD ')[1]) }),
    CMD: (list) => Object.assign(image, { cmd: JSON.parse(list) }),
  }
  for (const line of linesOf('Dockerfile')) {
    const [, instruction, rest] = /^(\w+) (.*)/.exec(line)
    await steps[instruction](rest)
  }

  // Node may be installed where only its owner can reach it.
  cpSync(process.execPath, join(root, 'node'))
  image.run = ([program, ...args], env) => {
    const child = spawn(join(root, program), args, {
      cwd: image.workdir,
      env: { ...image.env, ...env },
      stdio: 'ignore',
      ...(isRoot && { uid: NOBODY, gid: NOBODY }),
    })
    atEnd(() => child.kill())
    return Object.assign(child, { exited: once(child, 'exit').then(([code]) => code) })
  }
  return image
}
