import { count, type SettingsOf, section, text } from '../shared/setting-parts.ts'

/** Where `portico new` says that jobs are. It need not exist before the first one does. */
export const USUAL_FOLDER = 'app/jobs'

export const jobSettings = {
  jobs: section({
    /** Where the site's jobs are. Naming it switches them on. */
    folder: text.optional(),
    /** How many run at once in each process. */
    concurrency: count.max(1000).default(4),
    /** How long a process that is stopping lets running jobs go on. */
    graceSeconds: count.max(3600).default(5),
  }).prefault({}),
}

export type JobSettings = SettingsOf<typeof jobSettings>
