import { type Command, Option } from 'commander'
import { listCommand, siteCommand } from '../site-command.ts'

const queue = (): Promise<typeof import('./queue.ts')> => import('./queue.ts')

export function addJobCommands(program: Command): void {
  const jobs = program.command('jobs').description('see, run and retry jobs')
  listCommand(jobs, 'list', 'list the schedules, and the jobs that wait, run or have failed')
    .addOption(
      new Option('--status <status>', 'only these jobs').choices(['waiting', 'running', 'failed']),
    )
    .action(async (flags) => (await queue()).list(flags))
  siteCommand(jobs, 'run <name>', 'run a job now, in this process')
    .option('--input <json>', 'its input')
    .action(async (name, flags) => (await import('./run.ts')).run(name, flags))
  for (const [verb, description] of [
    ['retry', 'try jobs that have an error again'],
    ['discard', 'delete jobs that wait or have failed'],
  ] as const) {
    siteCommand(jobs, `${verb} [ids...]`, description)
      .option('--failed', 'all that have failed')
      .action(async (ids, flags) => (await queue()).change(verb, ids, flags))
  }
  siteCommand(jobs, 'work', 'run jobs until stopped, and serve no pages').action(async (flags) =>
    (await import('./work.ts')).work(flags),
  )
}
