import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { chromium } from '@playwright/test'
import { findOnPath } from '../../test/support/programs.ts'

/** Sets CHROMIUM_PATH: from itself, from PATH, or to a browser that Playwright installs. */
export default function findChromium() {
  const path =
    process.env.CHROMIUM_PATH ||
    findOnPath('chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable') ||
    installed()
  if (!existsSync(path)) {
    console.error('No Chromium found. Install it (apt-get install chromium), or set CHROMIUM_PATH.')
    process.exit(1)
  }
  process.env.CHROMIUM_PATH = path
}

function installed() {
  if (!existsSync(chromium.executablePath())) {
    console.log('Installing Chromium for Playwright…')
    spawnSync('npx playwright install --no-shell chromium', { shell: true, timeout: 300_000 })
  }
  return chromium.executablePath()
}
