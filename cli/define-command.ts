import { Option, type Command } from 'commander'
import type { AnyHandler } from './commands/handler.ts'

export const repeatable = (flags: string, help: string): Option =>
  new Option(flags, `${help} (can be repeated)`).argParser(
    (value, values: string[] | undefined) => [...(values ?? []), value],
  )

export const choice = (flags: string, help: string, values: readonly string[]): Option =>
  new Option(flags, help).choices(values)

/** Defines a CLI command. Its handler is loaded on use, and gets all arguments and options as one object. */
export function defineCommand(
  parent: Command,
  usage: string,
  summary: string,
  load: () => Promise<AnyHandler>,
): Command {
  const command = parent.command(usage).description(summary)
  return command.option('--json', 'print one JSON value and nothing else').action(async () => {
    const named = command.registeredArguments.map((argument, index) => [
      argument.name(),
      command.processedArgs[index],
    ])
    const { execute } = await import('./execute-command.ts')
    await execute(await load(), { ...command.opts(), ...Object.fromEntries(named) })
  })
}

/** Returns a function that defines commands under one help heading, with handlers exported by one module. */
export function commandGroup<Name extends string>(
  program: Command,
  heading: string,
  load: () => Promise<Record<Name, AnyHandler>>,
): (usage: string, summary: string, name: Name) => Command {
  program.commandsGroup(heading)
  return (usage, summary, name) =>
    defineCommand(program, usage, summary, async () => (await load())[name])
}
