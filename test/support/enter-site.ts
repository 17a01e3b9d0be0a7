import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect } from 'vitest'

// A site's tests expect to run in the site's folder.
let folder = dirname(expect.getState().testPath)
while (!existsSync(join(folder, 'app/config.ts'))) folder = dirname(folder)
process.chdir(folder)
