import { defineConfig } from 'vitest/config'

const requestLevel = ['{app,actions,controls,db}/**/*.test.ts']
// These hash the passwords of every old system.
const movingIn = 'app/{importing,sources}/**/*.test.ts'

export default defineConfig({
  test: {
    // Node loads the compiled framework itself, as it does in a site, so there is one copy of it.
    server: { deps: { external: [/\/dist\//] } },
    globalSetup: 'test/support/global-setup.ts',
    // Far from UTC, and from the test server's zone.
    env: { TZ: 'America/St_Johns', TEST_DATABASE_URL: '' },
    setupFiles: ['test/support/each-file.ts'],
    // Files share a process, so that PGlite is compiled once and not for each.
    isolate: false,
    expect: { poll: { timeout: 20_000 } },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    silent: 'passed-only',
    projects: [
      { extends: true, test: { name: 'embedded', include: requestLevel } },
      {
        extends: true,
        test: {
          name: 'server',
          include: requestLevel,
          exclude: [movingIn],
          setupFiles: ['test/support/use-server.ts'],
        },
      },
      {
        extends: true,
        test: {
          name: 'sites',
          include: ['{starter,examples}/**/*.test.ts'],
          setupFiles: ['test/support/enter-site.ts'],
        },
      },
      {
        extends: true,
        test: {
          name: 'slow',
          include: ['test/fuzz/*.test.ts', movingIn],
          setupFiles: ['test/support/use-server.ts'],
        },
      },
      { extends: true, test: { name: 'release', include: ['test/release/*.test.ts'] } },
      {
        extends: true,
        test: {
          name: 'system',
          include: ['test/system/*.test.ts'],
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
})
