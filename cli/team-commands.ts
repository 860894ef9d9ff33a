import type { Command } from 'commander'
import { choice, commandGroup, repeatable } from './define-command.ts'

const access = () => import('./commands/team-access.ts')

/** Adds the options of team commands, which use the database in `DATABASE_URL` or else the local SQLite files. */
const withTeamOptions = (command: Command): Command =>
  command
    .option('--project <name>', 'the project (default: "default")')
    .option('--remote', 'go through the server that "remote" in the config names')

const origins = () =>
  repeatable('--origin <origin>', 'a site that may use it, such as *.staging.example.com')

function defineTokenCommands(program: Command): void {
  const token = program.command('token').description('make, list, rotate and revoke tokens')
  const command = commandGroup(token.helpCommand(false), 'Commands:', access)
  const scope = choice('--scope <scope>', 'what it may do', ['submit', 'review', 'owner'])
  withTeamOptions(command('create', 'make a token, and show it this once', 'create'))
    .addOption(scope.makeOptionMandatory())
    .option('--label <text>', 'what or whom it is for')
    .option('--expires <time>', 'how long it lasts, such as 12h or 90d (default: for ever)')
    .addOption(origins())
    .addOption(repeatable('--ip <range>', 'an address or a range that may use it'))
    .option('--rate <count>', 'changes a minute from one address (default: 60 for submit)')
  withTeamOptions(command('list', 'list the tokens', 'list'))
  withTeamOptions(
    command('rotate <id>', 'replace a token by one on the same terms', 'rotate'),
  ).option('--grace <time>', 'how long the old one still works (default: 24h)')
  withTeamOptions(command('revoke <id>', 'revoke a token at once', 'revoke'))
  withTeamOptions(
    command('revoke-all', "revoke the project's tokens, and the dev server's own", 'revokeAll'),
  )
}

export function defineTeamCommands(program: Command): void {
  const command = commandGroup(program, 'Team:', access)
  const server = commandGroup(program, 'Team:', () => import('./commands/serve.ts'))
  server('serve', 'serve the inbox, the widget and the API, on SQLite or DATABASE_URL', 'serve')
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .option('--port <port>', 'the port (default: 7465)')
  defineTokenCommands(program)
  withTeamOptions(command('invite', 'make a link by which reviewers join', 'invite'))
    .option('--page <url>', 'the page with the widget that it opens (default: the inbox)')
    .option('--label <text>', 'whom it is for')
    .option('--expires <time>', 'how long it lasts (default: 7d)')
    .addOption(origins())
  withTeamOptions(command('erase', "delete one reporter's data, or a project's, for good", 'erase'))
    .option('--reporter <id or email>', 'all that this person wrote')
    .option('--all', "all of the project's feedback")
    .option('-y, --yes', 'do not ask')
  const worker = commandGroup(program, 'Team:', () => import('./commands/worker.ts'))
  worker('worker', 'do the runs that the server queues, and push their branches', 'worker')
    .option('--project <name>', 'the project (default: "default")')
    .option('--repository <url>', "what to clone and push to (default: this checkout's origin)")
    .option('--branch <name>', "what runs start from (default: the repository's default)")
    .option('--install <command>', 'installs the packages in each clone, such as "npm ci"')
    .option('--agent <name>', 'the agent (default: as configured)')
    .option('--no-proof', 'run no checks, and look at no page')
  const remote = commandGroup(program, 'Team:', () => import('./commands/remote.ts'))
  remote('login', 'save a token for the server that "remote" names', 'login')
  remote('sync', "exchange feedback with the team's server now", 'sync')
}
