import { defineConfig } from '@playwright/test'

export default defineConfig({
  testMatch: '**/e2e/*.spec.ts',
  globalSetup: './e2e/support/find-chromium.ts',
  timeout: 90_000,
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: 'list',
  projects: [
    { name: 'quick', testMatch: 'accounts.spec.ts', grep: /@quick/ },
    { name: 'other', grepInvert: /@quick/ },
    // The journeys again, with readable URLs below a path prefix.
    { name: 'readable', testIgnore: /(look|mails)\.spec/, grepInvert: /the longest pages fit/ },
  ],
})
