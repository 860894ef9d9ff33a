import { Command, Option } from 'commander'
import { ARTIFACTS, STATUSES } from '../model/vocabulary.ts'
import { version } from '../package.json'
import type { Handler } from './invocation.ts'

// Loaded on use, so that `--help` pays for neither the store nor git.
const annotations = () => import('./commands/annotations.ts')
const runs = () => import('./commands/runs.ts')

const choice = (flags: string, help: string, values: readonly string[]): Option =>
  new Option(flags, help).choices(values)

/** The command's arguments and options reach its handler as one object, under their own names. */
function define(
  parent: Command,
  usage: string,
  summary: string,
  load: () => Promise<Handler>,
): Command {
  const command = parent.command(usage).description(summary)
  return command.option('--json', 'print one JSON value and nothing else').action(async () => {
    const named = command.registeredArguments.map((argument, index) => [
      argument.name(),
      command.args[index],
    ])
    const { execute } = await import('./invocation.ts')
    await execute(await load(), { ...command.opts(), ...Object.fromEntries(named) })
  })
}

function defineAnnotationCommands(program: Command): void {
  type Name = keyof Awaited<ReturnType<typeof annotations>>
  const command = (usage: string, summary: string, name: Name): Command =>
    define(program, usage, summary, async () => (await annotations())[name])
  const speaksAs = (): Option =>
    choice('--as <who>', 'who speaks', ['agent', 'person']).default('agent')

  program.commandsGroup('Annotations:')
  command('add <note>', 'add an annotation', 'add')
    .option('--file <path[:line]>', 'the file, and the line, that it is about')
    .option('--page <path>', 'the page that it is about, such as /cart')
    .addOption(choice('--artifact <kind>', 'what it is about', ARTIFACTS))
  command('list', 'list annotations, oldest first', 'list').addOption(
    choice('--status <status>', 'only those with this status', STATUSES),
  )
  command('show <id>', 'show one annotation with its thread', 'show')
  command('read', 'show what waits on the agent, in working order', 'read')
  command('reply <id> <text>', 'reply in a thread', 'reply').addOption(speaksAs())
  command('resolve <id>', 'close an annotation as done', 'resolve')
    .option('--reply <text>', 'say what was done')
    .addOption(speaksAs())
  command('reopen <id>', 'hand an annotation to the agent again', 'reopen').addOption(speaksAs())
  command('approve <id>', "let a guest's note and replies reach an agent", 'approve')
  command('import <file>', 'add the annotations of a JSON export', 'importAnnotations')
  command('export', 'print annotations for an agent, as Collect copies them', 'exportAnnotations')
    .addOption(
      choice('--format <format>', 'how to write them', ['markdown', 'json']).default('markdown'),
    )
    .addOption(choice('--status <status>', 'which ones', STATUSES).default('open'))
}

function defineRunCommands(program: Command): void {
  type Name = keyof Awaited<ReturnType<typeof runs>>
  const command = (usage: string, summary: string, name: Name): Command =>
    define(program, usage, summary, async () => (await runs())[name])

  program.commandsGroup('Runs:')
  command('run', 'have an agent apply the feedback in a git worktree', 'run')
    .option('--name <name>', "the run's name (default: run-1, run-2, …)")
    .option('--agent <name>', 'claude or command (default: as configured)')
  command('runs', 'list runs, oldest first', 'list')
  command('diff <run>', "show a run's changes", 'diff')
  command('accept <run>', "merge a run's changes into your working tree", 'accept')
  command('discard <run>', "drop a run's changes and reopen its annotations", 'discard')
}

export function createProgram(): Command {
  const program = new Command('pinloop')
    .description('Point at your running app, write a note, and have a coding agent apply it.')
    .version(version)
    .helpCommand(false)
    .exitOverride()
  defineAnnotationCommands(program)
  defineRunCommands(program)
  return program
}
