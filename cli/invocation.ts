import { setTimeout as sleep } from 'node:timers/promises'
import { printable, printableJson } from '../model/printing.ts'
import { recordBaselines, recover } from '../runner/attend.ts'
import { OWNER, type Context } from '../server/operations/operation.ts'
import { findLayout, type Layout } from '../server/project/layout.ts'
import { openProject } from '../server/project/project.ts'
import { remoteOf } from '../server/remote/remote.ts'

const FOLLOW_AFTER_MS = 100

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
  /** Printed with `--json`. */
  value: unknown
  /** Printed otherwise, unless it is empty. */
  text: string
  failed?: boolean
  /** The command goes on after it has printed, until this settles. */
  until?: Promise<unknown>
}

export type Handler = (context: Context, input: Input) => Promise<Output>

/** A command that must work where the store does not, or must not make one. */
export type Standalone = { standalone: (layout: Layout, input: Input) => Promise<Output> }

export const warn = (line: string): void => console.error(printable(line))

function print({ value, text, failed }: Output, { json }: Input): void {
  const printed = json ? printableJson(value) : text
  if (printed) process.stdout.write(printed.endsWith('\n') ? printed : `${printed}\n`)
  if (failed) process.exitCode = 1
}

/** Whoever can run a command in the project is its owner. */
export async function execute(handler: Handler | Standalone, input: Input): Promise<void> {
  const layout = findLayout(process.cwd(), { search: true })
  if ('standalone' in handler) return print(await handler.standalone(layout, input), input)
  const project = await openProject(layout)
  const done = new AbortController()
  try {
    const remote = await remoteOf(project, warn)
    const isInStep = await remote?.attempt()
    await recover(project)
    await recordBaselines(project)
    // Most commands have ended by then. The others hear the team, and are heard, as they go.
    const following =
      remote &&
      sleep(FOLLOW_AFTER_MS, done.signal, { signal: done.signal }).then(
        remote.follow,
        () => undefined,
      )
    const output = await handler({ project, caller: OWNER }, input).finally(async () => {
      done.abort()
      await following
      if (isInStep) await remote?.attempt()
    })
    print(output, input)
    await output.until
  } finally {
    await project.close()
  }
}
