import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { chromium } from '@playwright/test'
import { expect, test } from 'vitest'
import { inspect, launchOptions, register, submit } from '../../e2e/support/browsing.ts'
import findChromium from '../../e2e/support/find-chromium.ts'
import { buildImage } from '../support/docker-steps.ts'
import { httpBrowser } from '../support/http-browser.ts'
import { freePort } from '../support/ports.ts'
import { command, serve } from '../support/processes.ts'
import { shell } from '../support/shell.ts'
import { atEnd, repository, temporaryFolder, writeFiles } from '../support/sites.ts'

// The tests of this file are the steps of one story, and run in order.
const home = temporaryFolder()
const site = join(home, 'rowing club')
const binOf = (folder) => join(folder, 'node_modules/portico/bin/portico.js')
const inSite = (line) => shell(site, line)

/** The code blocks of a docs page whose first line names a file. */
function filesIn(page) {
  const blocks = [
    ...readFileSync(join(repository, page), 'utf8').matchAll(/^```(ts|html)\n(.*?)\n(.*?)^```/gms),
  ]
  return Object.fromEntries(
    blocks.flatMap(([, language, first, rest]) => {
      const name = /^(?:\/\/|<!--) (\S+\.\w+)/.exec(first)?.[1]
      if (!name && language === 'ts')
        throw new Error(`An example in ${page} names no file: ${first}`)
      return name ? [[name, rest]] : []
    }),
  )
}

test('the packed package is clean, and makes a site that outlives it and can be cloned', async () => {
  expect(await shell(repository, 'npx publint --strict')).toContain('All good')
  await shell(repository, `npm pack --pack-destination "${home}"`)
  expect(await shell(home, 'tar tf portico-*.tgz')).not.toMatch(/\.data\/|controls\/\w+\.test\.ts/)
  await shell(home, 'mkdir tool && cd tool && npm init -y && npm install ../portico-*.tgz')
  expect(await shell(home, `node "${binOf('tool')}" new "first place/rowing club"`)).toContain(
    'npm run dev',
  )

  await shell(
    join(home, 'first place/rowing club'),
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm Start',
  )
  await shell(
    home,
    'git clone -q "first place/rowing club" && rm -r tool portico-*.tgz "first place"',
  )
  await inSite('npm ci')
  expect((await inSite('npm ls drizzle-orm --parseable')).trim().split('\n')).toHaveLength(1)
})

test("the generators' output, every ejected built-in and the tutorial pass the site's own checks", async () => {
  await inSite(`
    sed -i.old 's/defineConfig({/& teams: true,/' app/config.ts && rm app/config.ts.old
    npx portico generate model admin/categories name
    npx portico generate model tickets title body:markdown notes:text priority:choice:low,high done:boolean seats:integer \\
      rate:decimal price:money day:date due_at:datetime contact:email site:url category:references:categories \\
      parent:references:tickets assignee:user photo:file attachments:files
    npx portico generate model projects lead:user starts:datetime --team
    npx portico generate model shop/pages scan:file --shared
    npx portico eject template tickets
    for page in show edit delete; do for kind in template action control; do npx portico eject $kind tickets/$page; done; done
    npx portico eject action tickets/export
    npx portico generate model tasks title:string body:text done:boolean due:date
    npx portico generate resource chores title:string body:text done:boolean due:date count:integer
    npx portico generate resource team/class attended:boolean held_on:date
    npx portico generate resource list title --shared
    npx portico generate resource admin/rooms name seats:integer
    npx portico generate action admin/reports
    npx portico generate action reports
    npx portico generate action about/contact-us --public
    npx portico generate job billing/invoice
    npx portico generate job remind --schedule '0 6 * * 1-5'
    npx portico eject template register
    npx portico eject template mail/reset`)
  for (const { kind, name } of JSON.parse(await inSite('npx portico eject --json'))) {
    const isOwn = kind === 'template' || existsSync(join(site, `${kind}s/${name}.ts`))
    if (!isOwn)
      expect((await command(['eject', kind, name], { cwd: site, bin: binOf(site) })).code).toBe(0)
  }
  writeFiles(site, {
    ...filesIn('docs/tutorial.md'),
    ...filesIn('docs/testing.md'),
    ...filesIn('docs/jobs.md'),
  })
  expect(await inSite('npm run --silent typecheck')).toBe('')
  expect(await inSite('npm test')).toMatch(/Test Files +18 passed/)
  expect(await inSite('npx portico db generate')).toContain('has not changed')
})

test('a person uses the site in Chromium', async () => {
  const running = await serve(['dev'], { cwd: site, bin: binOf(site) })
  findChromium()
  const browser = await chromium.launch(launchOptions())
  atEnd(() => browser.close())
  const page = await browser.newPage()
  await register(page, 'mara', running.url)
  await page.getByRole('link', { name: 'Chores' }).click()
  await inspect(page, 'tasks-empty')
  await page.getByRole('link', { name: 'New chore' }).click()
  await submit(page, 'Save', { Title: 'Oil the oarlocks', Due: '2020-01-31', Count: '99999999999' })
  await inspect(page, 'tasks-wrong')
  await submit(page, 'Save', { Count: '8' })
  expect(await page.getByRole('row').last().innerText()).toMatch(
    /Oil the oarlocks\s+No\s+Jan 31, 2020\s+8/,
  )
  await inspect(page, 'tasks-list')
  await page.getByRole('link', { name: 'Delete' }).click()
  await inspect(page, 'tasks-delete')
  await page.getByRole('link', { name: 'Overdue' }).click()
  await inspect(page, 'tutorial-overdue')
  await page.getByRole('link', { name: 'Development mailbox' }).click()
  await inspect(page, 'mailbox')
  await running.stop()
})

const pages = ['README.md', ...readdirSync(join(repository, 'docs')).map((name) => `docs/${name}`)]
test.each(pages.filter((page) => page.endsWith('.md') && Object.keys(filesIn(page)).length > 0))(
  'the examples in %s type-check',
  async (page) => {
    const copy = join(site, 'copy')
    await inSite(
      'mkdir copy && cp -r db tsconfig.json copy && mkdir copy/app && cp app/tasks.ts copy/app && rm copy/db/schema/tickets.ts',
    )
    writeFiles(copy, filesIn(page))
    await inSite('npx tsc -p copy').finally(() => rmSync(copy, { recursive: true }))
  },
)

// No container engine is used. Each instruction is carried out in a folder that stands for the image.
test("the Dockerfile's steps give a site that runs without dev dependencies, and is healthy", async () => {
  writeFiles(site, { '.env': 'SITE_SECRET=must-not-be-copied' })
  await inSite('npx portico generate dockerfile')
  const image = await buildImage(site).finally(() => rmSync(join(site, '.env')))
  expect(image.user).toBe('node')
  for (const name of ['.env', '.data', '.git', 'node_modules/typescript', 'node_modules/vitest'])
    expect(existsSync(join(image.workdir, name)), name).toBe(false)

  const port = await freePort()
  const env = { PORT: port, SITE_URL: `http://localhost:${port}`, HOST: '127.0.0.1' }
  expect(await image.run(image.healthcheck, env).exited).toBe(1)
  const container = image.run(image.cmd, env)
  await expect
    .poll(() => image.run(image.healthcheck, env).exited, { timeout: 60_000, interval: 500 })
    .toBe(0)
  expect((await httpBrowser(`${env.SITE_URL}/`).request('?action=logon')).body).toContain('Log on')
  container.kill()
  expect(await container.exited).toBe(0)
})

test('a site installs from a git URL, and takes a newer Portico with its data', async () => {
  const newer = join(home, 'newer')
  await shell(
    repository,
    `mkdir "${newer}" && git ls-files -zco --exclude-standard | tar c --null --ignore-failed-read -T - | tar x -C "${newer}"`,
  )
  writeFiles(newer, {
    'db/migrations/9000_newer.sql':
      'create table portico.newer as select count(*) from public.tasks',
  })
  await shell(
    newer,
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm Newer',
  )

  await shell(home, `node "${binOf(site)}" new from-git --from "git+file://${newer}"`)
  await shell(join(home, 'from-git'), 'npm run typecheck')

  // The clone has never been installed or built: its command does that first.
  await inSite(`node "${newer}/bin/portico.js" upgrade`)
  expect(readdirSync(join(site, 'vendor'))).toHaveLength(1)
  const running = await serve(['start'], { cwd: site, bin: binOf(site) })
  expect(running.output).toContain('Applied 9000_newer.sql')
  expect(running.output).not.toContain('0001')
})
