import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'
import { brotliCompressSync, constants } from 'node:zlib'

/** Writes PGlite's empty database to `path`. It is made only once for each version of PGlite. */
export async function writeEmptyDatabase(path) {
  const version = JSON.parse(readFileSync('package.json', 'utf8')).dependencies[
    '@electric-sql/pglite'
  ]
  const cached = `node_modules/.cache/portico/empty-${version}.tar.br`
  if (!existsSync(cached)) {
    const { PGlite } = await import('@electric-sql/pglite')
    const client = await PGlite.create()
    await client.exec('checkpoint')
    const tar = await client.dumpDataDir('none').finally(() => client.close())
    // The window is wide enough to see that its three databases are alike.
    const params = { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 24 }
    mkdirSync(dirname(cached), { recursive: true })
    writeFileSync(`${cached}.draft`, brotliCompressSync(await tar.arrayBuffer(), { params }))
    renameSync(`${cached}.draft`, cached)
  }
  copyFileSync(cached, path)
}
