import { type Command, Option } from 'commander'
import { DATE_ORDERS, FORMATS } from '../../importing/table.ts'
import { listCommand, siteCommand } from '../site-command.ts'

const users = (): Promise<typeof import('./users.ts')> => import('./users.ts')
const groups = (): Promise<typeof import('./groups.ts')> => import('./groups.ts')
const teams = (): Promise<typeof import('./teams.ts')> => import('./teams.ts')
const transfer = (): Promise<typeof import('./transfer.ts')> => import('./transfer.ts')
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value]

export function addUserCommands(program: Command): void {
  const user = program.command('user').description('manage accounts')
  siteCommand(user, 'add <name>', 'make an account, locked until it has a password')
    .option('--email <address>', 'its email, taken as confirmed')
    .option('--group <name>', 'a group to join, made if need be; repeatable', collect)
    .option('--field <name=value>', 'a profile field; repeatable', collect)
    .option('--password-stdin', 'read its password from standard input')
    .action(async (name, flags) => (await users()).add(name, flags))
  listCommand(user, 'list', 'list accounts by name')
    .option('--search <text>', 'part of the name, the email or the profile')
    .option('--group <name>', 'only the members of this group')
    .addOption(
      new Option('--status <status>', 'only these').choices(['active', 'pending', 'suspended']),
    )
    .action(async (flags) => (await users()).list(flags))
  listCommand(user, 'show <name>', 'show one account').action(async (name, flags) =>
    (await users()).show(name, flags),
  )
  siteCommand(user, 'set <name>', 'change an account')
    .option('--username <name>', 'a new name')
    .option('--email <address>', 'a new email, or "" for none')
    .option('--verified', 'mark the email as confirmed')
    .option('--no-verified', 'mark it as unconfirmed')
    .option('--must-change-password', 'ask for a new password at the next page')
    .option('--no-must-change-password', 'stop asking')
    .option('--field <name=value>', 'a profile field; repeatable', collect)
    .action(async (name, flags) => (await users()).set(name, flags))
  siteCommand(user, 'passwd <name>', "set an account's password, and end its sessions")
    .option('--password-stdin', 'read it from standard input, and do not ask')
    .action(async (name, flags) => (await users()).passwd(name, flags))
  for (const [usage, method, description] of [
    ['approve', 'approve', 'open an account that waits for approval'],
    ['suspend', 'suspend', "end an account's sessions, and refuse its logons"],
    ['unsuspend', 'unsuspend', 'lift a suspension'],
    ['remove', 'delete', 'delete an account for good'],
  ] as const) {
    siteCommand(user, `${usage} <name>`, description).action(async (name, flags) =>
      (await users()).change(method, name, flags),
    )
  }
  siteCommand(user, 'clear-totp <name>', "remove an account's authenticator app").action(
    async (name, flags) => (await users()).clearTotp(name, flags),
  )
  siteCommand(user, 'logoff [name]', "end an account's sessions")
    .option('--all', "end everybody's")
    .action(async (name, flags) => (await users()).logoff(name, flags))
  addTransferCommands(user)
}

function addTransferCommands(user: Command): void {
  siteCommand(user, 'import <file>', 'bring in the users of another system, with their passwords')
    .option('--from <program>', 'the program that wrote the file')
    .option('--hash <scheme>', 'how its passwords are hashed; none is clear text')
    .addOption(new Option('--format <format>', "the file's format").choices(FORMATS))
    .option('--encoding <name>', "the file's encoding, such as windows-1250")
    .option('--map <column=field>', 'where a column goes, or ignore; repeatable', collect)
    .option('--table <name>', 'in a dump or a workbook, the table or sheet that has the users')
    .option('--hash-settings <file>', "Firebase's password hash parameters")
    .option('--update', 'bring the accounts of an earlier import into line with the file')
    .option('--groups <file>', 'an htgroup file')
    .option('--only-group <name>', 'take only the rows of this group')
    .option('--skip-invalid', 'take the good rows, and list the bad ones')
    .option('--invite', 'mail everybody who is added')
    .option('--dry-run', 'report what would happen, and change nothing')
    .addOption(
      new Option('--date-order <order>', 'how to read a date such as 01/02/2003').choices(
        DATE_ORDERS,
      ),
    )
    .action(async (file, flags) => (await transfer()).importFile(file, flags))
  siteCommand(user, 'harden', 'wrap the imported hashes that are quick to crack in bcrypt').action(
    async (flags) => (await transfer()).harden(flags),
  )
  siteCommand(user, 'export [file]', 'write every account as CSV, to a file or standard output')
    .option('--json', 'write JSON')
    .option('--hashes', 'include the password hashes')
    .action(async (file, flags) => (await transfer()).exportFile(file, flags))
}

export function addGroupCommands(program: Command): void {
  const group = program.command('group').description('manage groups')
  siteCommand(group, 'add <group>', 'make a group').action(async (name, flags) =>
    (await groups()).add(name, flags),
  )
  siteCommand(group, 'remove <group>', 'remove a group; its members keep their accounts').action(
    async (name, flags) => (await groups()).remove(name, flags),
  )
  listCommand(group, 'list', 'list the groups').action(async (flags) =>
    (await groups()).list(flags),
  )
  listCommand(group, 'members <group>', "list a group's members").action(async (name, flags) =>
    (await users()).list({ ...flags, group: name }),
  )
  for (const [method, description] of [
    ['join', 'put a user in a group'],
    ['leave', 'take a user out of a group'],
  ] as const) {
    siteCommand(group, `${method} <group> <user>`, description).action(async (name, user, flags) =>
      (await groups()).move(method, name, user, flags),
    )
  }
}

export function addTeamCommands(program: Command): void {
  const team = program.command('team').description('manage teams, each named by its id or its name')
  const role = ['--role <role>', 'by default the first that the config lists'] as const
  siteCommand(team, 'add <name>', 'make a team')
    .option('--owner <user>', 'its first owner')
    .action(async (name, flags) => (await teams()).add(name, flags))
  listCommand(team, 'list', 'list the teams')
    .option('--search <text>', 'part of the name')
    .action(async (flags) => (await teams()).list(flags))
  listCommand(team, 'members <team>', "list a team's members").action(async (name, flags) =>
    (await teams()).members(name, flags),
  )
  siteCommand(team, 'rename <team> <name>', 'rename a team').action(async (old, name, flags) =>
    (await teams()).rename(old, name, flags),
  )
  siteCommand(team, 'remove <team>', 'delete a team, and the rows that go with it')
    .option('--yes', 'confirm it')
    .action(async (name, flags) => (await teams()).remove(name, flags))
  siteCommand(team, 'join <team> <user>', 'put a user in a team')
    .option(...role)
    .action(async (name, user, flags) => (await teams()).move('join', name, user, flags))
  siteCommand(team, 'role <team> <user> <role>', "change a member's role").action(
    async (name, user, role, flags) =>
      (await teams()).move('setRole', name, user, { ...flags, role }),
  )
  siteCommand(team, 'leave <team> <user>', 'take a user out of a team').action(
    async (name, user, flags) => (await teams()).move('leave', name, user, flags),
  )
  siteCommand(team, 'invite <team> <email>', 'mail an invitation')
    .option(...role)
    .action(async (name, email, flags) => (await teams()).invite(name, email, flags))
  listCommand(team, 'invitations <team>', 'list the open invitations').action(async (name, flags) =>
    (await teams()).invitations(name, flags),
  )
  siteCommand(team, 'revoke <team> <email>', 'take an invitation back').action(
    async (name, email, flags) => (await teams()).revoke(name, email, flags),
  )
}
