import { posix } from 'node:path'
import { describeCronFault } from '../../jobs/discover.ts'
import { readCron } from '../../jobs/recurrence.ts'
import { SetupError } from '../../shared/setup-error.ts'
import { requireJobs } from '../jobs/open-jobs.ts'
import { writeNewFiles } from '../new-files.ts'
import { readFiles, type SiteFlags } from '../site.ts'
import { renderStub } from '../stubs.ts'
import { checkName, pascalCase } from './names.ts'

export async function generateJob(
  name: string,
  flags: SiteFlags & { schedule?: string },
): Promise<void> {
  checkName(name)
  const setup = await readFiles(flags)
  const path = posix.join(requireJobs(setup), name)
  const { timeZone } = setup.config
  const schedule = flags.schedule?.trim().replace(/\s+/g, ' ')
  const recurrence =
    schedule === undefined
      ? undefined
      : await readCron(schedule, timeZone).catch((error: Error) => {
          throw new SetupError(`Nothing was written: ${describeCronFault(schedule, error)}`)
        })
  const className = `${pascalCase(name).replace(/(?<=.)Job$/, '')}Job`
  const data = { name, className, file: posix.basename(name), schedule }
  writeNewFiles(setup.root, {
    [`${path}.ts`]: renderStub('job/job.ts', data),
    [`${path}.test.ts`]: renderStub('job/test.ts', data),
  })
  const next = recurrence?.turnAfter(new Date()).toLocaleString('sv', { timeZone })
  console.log(
    next
      ? `\nIts next turn is at ${next} (${timeZone}). To try it now: npx portico jobs run ${name}`
      : `\nEnqueue it with: await ${className}.enqueue(this, { note: 'Hello' })`,
  )
}
