import { defineConfig } from '@playwright/test'

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './e2e/support/find-chromium.ts',
  timeout: 90_000,
  workers: 2,
  forbidOnly: true,
  reporter: 'list',
})
