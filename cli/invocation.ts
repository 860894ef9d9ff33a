import { recordBaselines, recover } from '../runner/attend.ts'
import { OWNER, type Context } from '../server/operations/operation.ts'
import { findLayout, type Layout } from '../server/project/layout.ts'
import { openProject } from '../server/project/project.ts'

/** A command's arguments and options, by name. */
export type Input = Partial<Record<string, string>> &
  Partial<
    Record<
      'json' | 'yes' | 'watch' | 'dryRun' | 'commit' | 'all' | 'patch' | 'proof' | 'byFile',
      boolean
    >
  > &
  Partial<Record<'only' | 'packages' | 'use' | 'more' | 'also' | 'for', string[]>>

export type Output = {
  /** Printed with `--json`. */
  value: unknown
  /** Printed otherwise, unless it is empty. */
  text: string
  failed?: boolean
}

export type Handler = (context: Context, input: Input) => Promise<Output>

/** A command that must work where the store does not, or must not make one. */
export type Standalone = { standalone: (layout: Layout, input: Input) => Promise<Output> }

function print({ value, text, failed }: Output, { json }: Input): void {
  const printed = json ? JSON.stringify(value, null, 2) : text
  if (printed) process.stdout.write(printed.endsWith('\n') ? printed : `${printed}\n`)
  if (failed) process.exitCode = 1
}

/** Whoever can run a command in the project is its owner. */
export async function execute(handler: Handler | Standalone, input: Input): Promise<void> {
  const layout = findLayout(process.cwd(), { search: true })
  if ('standalone' in handler) return print(await handler.standalone(layout, input), input)
  const project = await openProject(layout)
  try {
    await recover(project)
    await recordBaselines(project)
    print(await handler({ project, caller: OWNER }, input), input)
  } finally {
    await project.close()
  }
}
