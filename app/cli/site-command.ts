import type { Command } from 'commander'

export function siteCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option('--root <folder>', "the site's folder", '.')
}

export function listCommand(parent: Command, usage: string, description: string): Command {
  return siteCommand(parent, usage, description).option('--json', 'print JSON')
}
