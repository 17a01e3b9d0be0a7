import { Command } from 'commander'
import { addGroupCommands, addTeamCommands, addUserCommands } from './accounts/commands.ts'
import { checkPaths } from './check-paths.ts'
import { addJobCommands } from './jobs/commands.ts'
import { listCommand, siteCommand } from './site-command.ts'

// Each command's code is loaded only when it runs.
export function createProgram(): Command {
  const program = new Command('portico')
    .description('Builds and runs a Portico site.')
    .configureOutput({
      outputError: (text, write) => write(`${text.trim().replaceAll('\n', ' ')}\n`),
    })
    .hook('preAction', (_program, command) => checkPaths(command))

  program
    .command('new <folder>')
    .description('make a site in a new or empty folder, and install it')
    .option(
      '--from <spec>',
      'depend on this tarball, folder or git URL, not on a copy of this Portico',
    )
    .option('--no-install', 'only write the files')
    .action(async (folder, flags) => (await import('./scaffold/new.ts')).newSite(folder, flags))
  siteCommand(program, 'upgrade', 'move a site to the Portico that runs this command').action(
    async (flags) => (await import('./scaffold/upgrade.ts')).upgrade(flags),
  )
  siteCommand(
    program,
    'dev',
    'serve the site for development, and reload it on each change',
  ).action(async (flags) => (await import('./dev/dev.ts')).dev(flags))
  siteCommand(program, 'start', 'serve the site in production')
    .option('--workers <count>', 'run this many processes, which needs DATABASE_URL')
    .option('--no-jobs', 'leave the jobs to "portico jobs work"')
    .action(async (flags) => (await import('./start.ts')).start(flags))
  listCommand(
    program,
    'check',
    'find mistakes in templates, names, promises and migrations, with no database',
  ).action(async (flags) => (await import('./check/command.ts')).check(flags))

  const generate = program
    .command('generate')
    .description('write a model, an action, a resource, a job or a Dockerfile')
  siteCommand(generate, 'model <name>', 'write a table, its model, its pages and a test')
    .argument(
      '<fields...>',
      'name:type, of string, text, markdown, boolean, integer, decimal, money, date, datetime, email, url, choice:a,b,c, references:MODEL, user, file or files',
    )
    .option('--shared', 'rows have no owner, as they never do under admin/')
    .option('--team', 'rows belong to a team')
    .action(async (name, fields, flags) =>
      (await import('./generate/model.ts')).generateModel(name, fields, flags),
    )
  siteCommand(generate, 'action <name>', 'write a Script, a Control, a template and a test')
    .option('--public', 'let visitors in too')
    .action(async (name, flags) =>
      (await import('./generate/action.ts')).generateAction(name, flags),
    )
  siteCommand(generate, 'resource <name>', "write a table, and pages for each member's own rows")
    .argument('<columns...>', 'name:type, of string, text, boolean, date or integer')
    .option('--shared', 'rows have no owner, as they never do under admin/')
    .action(async (name, columns, flags) =>
      (await import('./generate/resource.ts')).generateResource(name, columns, flags),
    )
  siteCommand(generate, 'job <name>', 'write a job and a test')
    .option('--schedule <cron>', 'run it by itself, such as "0 6 * * *" for six each morning')
    .action(async (name, flags) => (await import('./generate/job.ts')).generateJob(name, flags))
  siteCommand(generate, 'dockerfile', 'write a Dockerfile for the site').action(async (flags) =>
    (await import('./generate/dockerfile.ts')).generateDockerfile(flags),
  )

  listCommand(
    program,
    'eject',
    "copy a built-in or a model's page into the site, or list the built-ins",
  )
    .argument('[kind]', 'template, action or control')
    .argument('[name]')
    .action(async (kind, name, flags) => (await import('./eject.ts')).eject(kind, name, flags))
  listCommand(program, 'routes', 'list every action with its Script, Control and gate')
    .option('--as <name>', 'also show what this user, or anonymous, can reach')
    .action(async (flags) => (await import('./routes.ts')).listRoutes(flags))

  const db = program.command('db').description('change the database')
  siteCommand(db, 'generate', "write a migration for what has changed in the site's schema")
    .argument('[name...]', 'a few words for its file name')
    .option(
      '--rename <old=new>',
      'keep the data of a table, an enum or a table.column. It may be repeated',
      (each, earlier: string[] = []) => [...earlier, each],
    )
    .option('--drop', 'delete whatever else is gone, although something new has come')
    .action(async (name, flags) =>
      (await import('./db/generate.ts')).generateMigration(name, flags),
    )
  siteCommand(db, 'migrate', 'apply the pending migrations').action(async (flags) =>
    (await import('./db/migrate.ts')).migrate(flags),
  )
  siteCommand(db, 'seed', "run the site's db/seed.ts")
    .option('--force', 'run it although the database has accounts')
    .action(async (flags) => (await import('./db/seed.ts')).seed(flags))
  siteCommand(db, 'backup <file>', 'write the whole database to a file, also while the site runs')
    .option('--force', 'replace the file if it exists')
    .action(async (file, flags) => (await import('./db/backup.ts')).backup(file, flags))
  siteCommand(
    db,
    'restore <file>',
    'load a backup into an empty database, of either engine',
  ).action(async (file, flags) => (await import('./db/backup.ts')).restore(file, flags))
  listCommand(
    program,
    'doctor',
    'check the settings, the database, the mail server and production hazards',
  ).action(async (flags) => (await import('./doctor/doctor.ts')).doctor(flags))
  addJobCommands(program)
  addUserCommands(program)
  addGroupCommands(program)
  addTeamCommands(program)
  return program
}
