// Takes each main guard out of the compiled framework in turn, and fails unless a test notices.
import { spawnSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { bundle } from './bundle.js'

// The guard; its file in dist/app; a pattern in it, and what replaces that; the tests to run.
const GUARDS = [
  ['CSRF token', 'web/routing/handle-submit', /checkToken\(context\)/, '0', 'csrf.test'],
  ['CSRF origin', 'web/routing/handle-submit', /checkOrigin\(context\)/, '0', 'csrf.test'],
  [
    'gate of a Script',
    'web/routing/launch',
    /passGate\(context, route\.gate\)/,
    '0',
    'dispatch.test',
  ],
  [
    'gate of a Control',
    'web/routing/handle-submit',
    /passGate\(context, route\.gate\)/,
    '0',
    'dispatch.test',
  ],
  [
    'password again',
    'web/routing/handle-submit',
    /await takeConfirmation\(context\)/,
    '0',
    'account.test',
  ],
  [
    'escaping in templates',
    'shared/templates/compiler',
    /isHtml \? toMarkup/,
    'false ? toMarkup',
    'fields.test',
  ],
  ['escaping in out', 'web/page/output', /toMarkup\(value\)/, 'value', 'action.test'],
  [
    'single use of a link',
    'features/password-reset/reset-password',
    /await takeLink\(scope, link\)/,
    '0',
    'resetpw.test',
  ],
  [
    'single use of a code',
    'features/totp/second-factor',
    /, lt\(totpSecrets\.lastStep, lastStep\)/,
    '',
    'totp.test',
  ],
  [
    'single use of a challenge',
    'features/passkeys/webauthn',
    /await links\.take\(link\)/,
    'true',
    'passkeys.test',
  ],
  ['expiry of a link', 'accounts/links/store', /, isLive\)/, ')', 'resetpw.test'],
  [
    'expiry of a session',
    'accounts/sessions/sessions',
    /<= now\.getTime\(\)/,
    '< 0',
    'session.test',
  ],
  [
    'expiry of a token',
    'features/api-tokens/api',
    /row\.expiresAt <= clock\(\)/,
    'false',
    'tokens.test',
  ],
  [
    'throttle on passwords',
    'features/passwords/authenticate',
    /await throttles\.count\(counters\)/,
    '0',
    'throttles.test',
  ],
  [
    'throttle on codes',
    'features/totp/second-factor',
    /await scope\.throttles\.count\(counters\)/,
    '0',
    'totp.test',
  ],
  [
    'second factor',
    'features/logon/admit',
    /!scope\.secondFactor\.isNeededBy\(user\)/,
    'true',
    'admit.test',
  ],
  ['suspension', 'features/logon/admit', /=== 'suspended'/, "=== ''", 'admit.test'],
  [
    "provider's signature",
    'features/providers/oidc-client',
    /client\.enableNonRepudiationChecks,/,
    '',
    'provider.test',
  ],
  [
    'rule on reading rows',
    'models/select',
    /access\.allows\('read'\), (?=where\)\}`)/,
    '',
    'models.test',
  ],
  [
    'rule on counting rows',
    'models/select',
    /access\.allows\('read'\), (?=where\)\} limit)/,
    '',
    'models.test',
  ],
  ['rule before a write', 'models/write', /!found\.isAllowed/, 'false', 'models.test'],
  ['rule after a write', 'models/write', /answer !== true/, 'false', 'models.test'],
  ['hidden field', 'models/access', /this\.passes\(options\.read\)/, 'true', 'pages.test'],
  ['picked row', 'models/values', /!\(await picker\.offers\(value\)\)/, 'false', 'models.test'],
  [
    'file of its row',
    'pages/model-pages',
    /file\?\.id \?\? ''/,
    "this.input.get('file')",
    'files.test',
  ],
  [
    'confirmed address of an invitee',
    'features/teams/invitations',
    /!user\.emailVerified/,
    'false',
    'teams.test',
  ],
  ['last owner', 'features/teams/memberships', /formerRole === OWNER/, 'false', 'teams.test'],
]

// If this is interrupted, the next build must not take dist/ for sound.
rmSync('dist/.stamp', { force: true })

for (const [guard, file, pattern, replacement, tests] of GUARDS) {
  const path = `dist/app/${file}.js`
  const sound = readFileSync(path, 'utf8')
  if (!pattern.test(sound)) throw new Error(`${path} no longer has ${pattern}. Update the list.`)
  writeFileSync(path, sound.replace(pattern, replacement))
  bundle()
  const vitest = [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--project=server',
    '--reporter=json',
    tests,
  ]
  const { stdout } = spawnSync(process.execPath, vitest, { encoding: 'utf8' })
  writeFileSync(path, sound)
  bundle()
  // A run in which nothing passes would only show that the change broke the code.
  const { numFailedTests, numPassedTests } = JSON.parse(stdout.slice(stdout.indexOf('{"num')))
  const isNoticed = numFailedTests > 0 && numPassedTests > 0
  console.log(
    `${isNoticed ? 'noticed' : 'MISSED '}  ${guard}: ${numFailedTests} failed, ${numPassedTests} passed`,
  )
  if (!isNoticed) process.exitCode = 1
}
