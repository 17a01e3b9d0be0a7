import { spawnSync } from 'node:child_process'
import { SetupError } from '../../shared/setup-error.ts'

/** Runs npm in `folder`. The arguments are fixed words, as Windows needs a shell for this. */
export function npm(folder: string, args: string[], advice: string): void {
  const { status } = spawnSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: folder,
    shell: process.platform === 'win32',
    stdio: ['ignore', 'ignore', 'inherit'],
  })
  if (status !== 0) throw new SetupError(`"npm ${args[0]}" failed in ${folder}. ${advice}`)
}
