import { printable } from '../../model/printing.ts'
import type { Layout } from '../../project/system/layout.ts'
import type { Context } from '../../server/operations/operation.ts'

/** A command's arguments and options, by name. */
export type Input = Partial<Record<string, string>> &
  Partial<
    Record<
      | 'json'
      | 'yes'
      | 'watch'
      | 'dryRun'
      | 'commit'
      | 'all'
      | 'patch'
      | 'proof'
      | 'byFile'
      | 'remote'
      | 'delete'
      | 'send'
      | 'guests'
      | 'owner'
      | 'https',
      boolean
    >
  > &
  Partial<Record<'only' | 'packages' | 'use' | 'more' | 'also' | 'for' | 'origin' | 'ip', string[]>>

export type Output = {
  /** The result that is printed with `--json`. */
  value: unknown
  /** The text that is printed without `--json`, unless it is empty. */
  text: string
  failed?: boolean
  /** After printing its output, the command keeps running until this promise settles. */
  until?: Promise<unknown>
}

export type Handler = (context: Context, input: Input) => Promise<Output>

/** A command handler that runs without opening the project's store, which may be broken or should not be created. */
export type StandaloneHandler = { standalone: (layout: Layout, input: Input) => Promise<Output> }

export const warn = (line: string): void => console.error(printable(line))
