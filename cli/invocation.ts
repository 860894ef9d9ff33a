import { setTimeout as sleep } from 'node:timers/promises'
import { ignoreError } from '../model/error.ts'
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
export type Standalone = { standalone: (layout: Layout, input: Input) => Promise<Output> }

export const warn = (line: string): void => console.error(printable(line))

function print({ value, text, failed }: Output, { json }: Input): void {
  const printed = json ? printableJson(value) : text
  if (printed) process.stdout.write(printed.endsWith('\n') ? printed : `${printed}\n`)
  if (failed) process.exitCode = 1
}

/** Runs a command's handler with owner rights: anyone who can run commands in the project is its owner. */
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
    // Start continuous sync with the team's server after a delay, so that only long-running commands pay for it.
    const following =
      remote &&
      sleep(FOLLOW_AFTER_MS, done.signal, { signal: done.signal }).then(
        remote.follow,
        ignoreError('AbortError'),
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
