import { Command, Option } from 'commander'
import { printable } from '../model/printing.ts'
import { ARTIFACTS, STATUSES } from '../model/enums.ts'
import { version } from '../package.json'
import { choice, commandGroup, repeatable } from './define-command.ts'
import { defineTeamCommands } from './team-commands.ts'

const yesOption = (): Option => new Option('-y, --yes', 'do not ask')

const authorOption = (): Option =>
  choice('--as <who>', 'who speaks', ['agent', 'person']).default('agent')

function defineAnnotationCommands(program: Command): void {
  const heading = 'Annotations:'
  const command = commandGroup(program, heading, () => import('./commands/annotations.ts'))
  const feedback = commandGroup(program, heading, () => import('./commands/read-import-export.ts'))
  const thread = commandGroup(program, heading, () => import('./commands/threads.ts'))
  const format = choice('--format <format>', 'how to write them', ['markdown', 'json', 'csv'])
  command('add <note>', 'add an annotation', 'add')
    .option('--file <path[:line]>', 'the file, and the line, that it is about')
    .option('--page <path>', 'the page that it is about, such as /cart')
    .addOption(choice('--artifact <kind>', 'what it is about', ARTIFACTS))
  command('list', 'list annotations, oldest first', 'list').addOption(
    choice('--status <status>', 'only those with this status', STATUSES),
  )
  command('show <id>', 'show one annotation with its thread', 'show')
  feedback('read', 'show what waits on the agent, in working order', 'read').option(
    '--by-file',
    'group it by file',
  )
  command('count', 'count annotations by status', 'count')
  thread('start <id> [more...]', 'say that an agent works on it in this checkout', 'start')
  thread('reply <id> <text>', 'reply in a thread', 'reply')
    .addOption(authorOption())
    .addOption(repeatable('--also <id>', 'reply in this thread too'))
  thread('resolve <id> [more...]', 'close an annotation as done', 'resolve')
    .option('--reply <text>', 'say what was done')
    .addOption(authorOption())
  thread('reject <id> [more...]', 'close an annotation as not to be done', 'reject')
    .option('--reply <text>', 'say why')
    .addOption(authorOption())
  thread('reopen <id> [more...]', 'hand an annotation to the agent again', 'reopen').addOption(
    authorOption(),
  )
  thread(
    'approve <id> [more...]',
    "let a guest's note and replies reach an agent",
    'approve',
  ).option('--seen <time>', 'refuse what has changed since this "updatedAt"')
  feedback('import <file>', 'import a JSON export, or a patch as an edit', 'importFile')
  feedback('export', 'print annotations for an agent, as Collect copies them', 'exportAnnotations')
    .addOption(format.default('markdown'))
    .addOption(choice('--status <status>', 'which ones', STATUSES).default('open'))
}

function defineLiveReviewCommands(program: Command): void {
  const command = commandGroup(program, 'Live review:', () => import('./commands/live-review.ts'))
  command('listen', 'wait until a person acts, and print that event', 'listen')
    .option('--after <seq>', 'the next event past this one (default: what has waited longest)')
    .option('--timeout <seconds>', 'give up after this long')
  command('ask <text>', 'put a question on the project, or on a page', 'ask')
    .option('--page <path>', 'the page that shows it, such as /cart')
    .addOption(authorOption())
  command('remark <text>', 'show a line of progress in open pages', 'remark')
  command('reload', 'ask open pages to reload', 'reload')
  command('send', 'send the notes that batch mode holds', 'send')
  command('end-review', 'say "All good", which ends the loop of a listening agent', 'endReview')
  command('mcp', 'serve these operations to an agent over MCP, on stdio', 'mcp')
}

function defineSetUpCommands(program: Command): void {
  const command = commandGroup(program, 'Set-up:', () => import('./commands/setup.ts'))
  const agents = 'claude, codex, cursor, gemini or opencode'
  command('init', 'add the plugin, the skills and the MCP entry to this project', 'init')
    .addOption(repeatable('--for <agent>', `${agents}, in place of those found`))
    .addOption(yesOption())
    .option('--dry-run', 'show the changes, and make none')
  command('doctor', 'check what Pinloop needs, and say how to fix what is missing', 'doctor')
}

function defineRecordingAndPhoneCommands(program: Command): void {
  const heading = 'Recordings and phones:'
  const command = commandGroup(program, heading, () => import('./commands/recordings.ts'))
  command('recordings [id]', 'list the recordings, or show one', 'recordings')
    .option('--ticket <ticket>', 'only those of this ticket; with an id, file it there')
    .option('--delete', 'delete it for good')
  command('transcribe [id]', 'transcribe a recording, or all that wait for it', 'transcribe')
    .option('--ticket <ticket>', 'only those of this ticket')
    .option('--send', 'make annotations of what was said, unread')
  const device = commandGroup(program, heading, () => import('./commands/tail-and-phone.ts'))
  device('tail', "follow open pages' errors, requests and logs", 'tail')
    .option('--guests', "other devices' too")
    .option('--timeout <seconds>', 'stop after this long')
  device('phone', 'show a QR code by which a phone joins the dev server', 'phone')
    .option('--https', 'with a certificate, which its microphone needs')
    .option('--owner', 'let it do all that you can, runs included')
    .option('--page <path>', 'the page that it opens')
    .option('--ticket <ticket>', 'file its recordings under this ticket')
    .option('--address <address>', "this machine's address on the phone's network")
}

function defineEditCommands(program: Command): void {
  const command = commandGroup(program, 'Direct edits:', () => import('./commands/edits.ts'))
  command('edits', 'list the pending edits', 'list').option('--patch', 'show each as a diff')
  command('accept-edit <path>', "move a file's baseline to what it is now", 'accept')
  command(
    'reject-edit <path>',
    'restore a file to its baseline, and save the patch',
    'reject',
  ).addOption(yesOption())
}

function defineRunCommands(program: Command): void {
  const command = commandGroup(program, 'Runs:', () => import('./commands/runs.ts'))
  const agents = 'claude, codex, gemini, opencode, acp or command (default: as configured)'
  command('run', 'apply the feedback in a git worktree', 'run')
    .option('--name <name>', 'the run to make or to continue (default: run-1, run-2, …)')
    .option('--agent <name>', agents)
    .addOption(new Option('--variants <count>', 'make this many alternatives').conflicts('watch'))
    .addOption(new Option('--watch', 'go on whenever feedback arrives').conflicts('dryRun'))
    .option('--no-proof', 'run no checks, and look at no page')
    .option('--dry-run', 'print the plan, and change nothing')
  command('runs', 'list runs, oldest first', 'list')
  command('cancel <run>', 'stop a run, and reopen the item in progress', 'cancel')
  command('update <run>', "move a run onto today's files, and redo what conflicts", 'update')
    .option('--agent <name>', agents)
    .option('--no-proof', 'run no checks, and look at no page')
  command('install <run> [packages...]', "give a run's worktree an install of its own", 'install')
}

function defineReviewCommands(program: Command): void {
  const command = commandGroup(program, 'Review:', () => import('./commands/review.ts'))
  const only = (help: string): Option => repeatable('--only <id>', help)
  command('diff <run>', "show a run's changes", 'diff')
  command('accept <run>', "merge a run's changes into your working tree", 'accept')
    .addOption(only("take one annotation's change, with those that it depends on"))
    .option('--commit', 'commit them, and nothing of yours')
  command('discard <run>', "drop a run's changes and reopen its annotations", 'discard').addOption(
    only("drop one annotation's change, with those that depend on it"),
  )
  command('report <run>', 'write a run and its proof as Markdown with pictures', 'report').option(
    '--out <folder>',
    'where to (default: .pinloop/reports/<run>)',
  )
  command(
    'apply <id>',
    'write a new text, style, move or removal into your files, with no run',
    'apply',
  )
  command('undo', 'take the last accept or apply back', 'undo')
  command('clean', 'discard the runs that changed nothing, and remove old logs', 'clean').option(
    '--all',
    'discard every run that is ready',
  )
}

function definePreviewCommands(program: Command): void {
  const command = commandGroup(program, 'Previews:', () => import('./commands/previews.ts'))
  const withVariantOptions = (starts: Command): Command =>
    starts
      .option('--preset <name>', 'a preset of the config')
      .addOption(repeatable('--use <service=variant>', 'a variant of one service'))
  withVariantOptions(command('preview <run>', "start a run's app, and print its URL", 'preview'))
  withVariantOptions(command('up [run]', 'start the services of the checkout, or of a run', 'up'))
  command('down [run]', 'stop them', 'down').option('--all', "stop all of this project's")
  command('status [run]', 'show what is up', 'status')
  command('urls [run]', "show the services' addresses", 'urls')
  command('logs [run]', "show the end of the services' output", 'logs').option(
    '--service <name>',
    'only this one',
  )
  command('trust', 'let your browser trust previews over HTTPS', 'trust').addOption(yesOption())
}

export function createProgram(): Command {
  const program = new Command('pinloop')
    .description('Point at your running app, write a note, and have a coding agent apply it.')
    .version(version)
    .helpCommand(false)
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .exitOverride()
  defineSetUpCommands(program)
  defineAnnotationCommands(program)
  defineLiveReviewCommands(program)
  defineRecordingAndPhoneCommands(program)
  defineEditCommands(program)
  defineRunCommands(program)
  defineReviewCommands(program)
  definePreviewCommands(program)
  defineTeamCommands(program)
  return program
}
