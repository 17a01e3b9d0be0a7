import { defineConfig } from '@playwright/test'

export default defineConfig({
  testMatch: '**/e2e/*.spec.ts',
  globalSetup: './e2e/support/find-chromium.ts',
  timeout: 90_000,
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: 'list',
})
