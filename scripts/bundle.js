import { buildSync } from 'esbuild'

/** Joins the compiled modules into a few files, because Node takes a third of a second longer to load them one by one. */
export function bundle() {
  buildSync({
    entryPoints: {
      index: 'dist/app/index.js',
      testing: 'dist/app/testing/index.js',
      cli: 'dist/app/cli/main.js',
      'site-process': 'dist/app/cli/dev/site-process.js',
      'hashing-worker': 'dist/app/accounts/hashing/worker.js',
      'importing-worker': 'dist/app/importing/worker.js',
    },
    outdir: 'dist/bundle',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    sourcemap: true,
  })
}
