import { Option, type Command } from 'commander'
import type { AnyHandler } from './commands/handler.ts'

export const repeatable = (flags: string, help: string): Option =>
  new Option(flags, `${help} (can be repeated)`).argParser(
    (value, values: string[] | undefined) => [...(values ?? []), value],
  )

export const choice = (flags: string, help: string, values: readonly string[]): Option =>
  new Option(flags, help).choices(values)

/**
 * Returns a function that defines commands under one help heading, with handlers exported by one module. The module is
 * loaded on use, so that `--help` loads no store or git code. A handler gets all arguments and options as one object.
 */
export function commandGroup<Name extends string>(
  program: Command,
  heading: string,
  load: () => Promise<Record<Name, AnyHandler>>,
): (usage: string, summary: string, name: Name) => Command {
  program.commandsGroup(heading)
  return (usage, summary, name) => {
    const command = program.command(usage).description(summary)
    return command.option('--json', 'print one JSON value and nothing else').action(async () => {
      const { registeredArguments, processedArgs } = command
      const named = registeredArguments.map((it, index) => [it.name(), processedArgs[index]])
      const { execute } = await import('./execute-command.ts')
      await execute((await load())[name], { ...command.opts(), ...Object.fromEntries(named) })
    })
  }
}
