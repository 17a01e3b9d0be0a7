import { Command } from 'commander'
import { explain } from './explain.ts'

const program = new Command('portico').description('Runs and builds a Portico site.')
const rootOption = ['--root <folder>', "the site's folder", '.'] as const

for (const [name, mode, description] of [
  ['dev', 'development', 'serve the site for development'],
  ['start', 'production', 'serve the site in production'],
] as const) {
  program
    .command(name)
    .description(description)
    .option(...rootOption)
    .action(async ({ root }) => (await import('./start.ts')).start(root, mode))
}

await program.parseAsync().catch((error: unknown) => {
  console.error(explain(error))
  process.exit(1)
})
