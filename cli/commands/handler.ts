import { printable } from '../../model/printing.ts'
import type { Layout } from '../../project/system/layout.ts'
import type { Context, Operation } from '../../server/operations/operation.ts'

export type Output = {
  /** The result that is printed with `--json`. */
  value: unknown
  /** The text that is printed without `--json`, unless it is empty. */
  text: string
  failed?: boolean
  /** After printing its output, the command keeps running until this promise settles. */
  until?: Promise<unknown>
}

/** A command's arguments and options, by name. Every command has `--json`. */
export type Input<Fields = object> = Fields & { json?: boolean }

export type Handler<Fields = object> = (context: Context, input: Input<Fields>) => Promise<Output>

type StandaloneHandler<Fields> = {
  standalone: (layout: Layout, input: Input<Fields>) => Promise<Output>
}

/** Creates a handler that runs without opening the project's store, which may be broken or should not be created. */
export const standalone = <Fields = object>(
  run: StandaloneHandler<Fields>['standalone'],
): StandaloneHandler<Fields> => ({ standalone: run })

export type AnyHandler = Handler<never> | StandaloneHandler<never>

/** Creates the handler of a command whose arguments and options are an operation's input. */
export function handlerFor<Fields, Value>(
  operation: Operation<Fields, Value>,
  format: (value: Value, input: Fields) => string,
): Handler<Fields> {
  return async (context, input) => {
    const value = await operation.invoke(context, input)
    return { value, text: format(value, input) }
  }
}

export const warn = (line: string): void => console.error(printable(line))
