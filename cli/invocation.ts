import { recordBaselines, recover } from '../runner/attend.ts'
import { OWNER, type Context } from '../server/operations/operation.ts'
import { findLayout } from '../server/project/layout.ts'
import { openProject } from '../server/project/project.ts'

/** A command's arguments and options, by name. */
export type Input = Partial<Record<string, string>> &
  Partial<
    Record<'json' | 'yes' | 'watch' | 'dryRun' | 'commit' | 'all' | 'patch' | 'proof', boolean>
  > &
  Partial<Record<'only' | 'packages' | 'use', string[]>>

export type Output = {
  /** Printed with `--json`. */
  value: unknown
  /** Printed otherwise, unless it is empty. */
  text: string
  failed?: boolean
}

export type Handler = (context: Context, input: Input) => Promise<Output>

/** Whoever can run a command in the project is its owner. */
export async function execute(handler: Handler, input: Input): Promise<void> {
  const project = await openProject(findLayout(process.cwd(), { search: true }))
  try {
    await recover(project)
    await recordBaselines(project)
    const { value, text, failed } = await handler({ project, caller: OWNER }, input)
    const printed = input.json ? JSON.stringify(value, null, 2) : text
    if (printed) process.stdout.write(printed.endsWith('\n') ? printed : `${printed}\n`)
    if (failed) process.exitCode = 1
  } finally {
    await project.close()
  }
}
