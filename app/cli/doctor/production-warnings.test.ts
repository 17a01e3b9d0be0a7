import { expect, test } from 'vitest'
import { temporaryFolder } from '../../../test/support/sites.ts'
import { checkEnvironment } from '../../portal/environment.ts'
import { productionWarnings } from './production-warnings.ts'

function fixesFor(variables) {
  const root = temporaryFolder()
  const environment = checkEnvironment(root, { SITE_SECRET: 'x'.repeat(32), ...variables })
  const findings = productionWarnings({ root, environment, config: { passwords: {}, rules: [] } })
  return findings.map(({ fix }) => fix).join()
}

test.each([
  ['SMTP_URL', 'smtp://me:hush@mail.invalid?name=club', 'requireTLS=true'],
  ['DATABASE_URL', 'postgres://me:hush@db.invalid/club?ssl=true', 'sslmode=verify-full'],
])('doctor warns of a %s that could give its password away', (name, url, fix) => {
  expect(fixesFor({ [name]: url })).toContain(fix)
  expect(fixesFor({ [name]: `${url}&${fix}` })).not.toContain(fix)
})
