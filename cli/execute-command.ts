import { printableJson } from '../model/printing.ts'
import { recordBaselines, recover } from '../runner/recovery/recover.ts'
import { OWNER } from '../server/access/caller.ts'
import { findLayout } from '../project/system/layout.ts'
import { openProject } from '../project/project.ts'
import { openRemoteSync } from '../server/remote/open-sync.ts'
import { pause } from '../project/system/pause.ts'
import { warn, type Input, type Output, type AnyHandler } from './commands/handler.ts'

const FOLLOW_AFTER_MS = 100

function print({ value, text, failed }: Output, { json }: Input): void {
  const printed = json ? printableJson(value) : text
  if (printed) process.stdout.write(printed.endsWith('\n') ? printed : `${printed}\n`)
  if (failed) process.exitCode = 1
}

/** Runs a command's handler with owner rights: anyone who can run commands in the project is its owner. */
export async function execute(handler: AnyHandler, parsed: Input): Promise<void> {
  // Commander has checked the arguments and options, and each operation validates its own input.
  const input = parsed as never
  const layout = findLayout(process.cwd(), { search: true })
  if ('standalone' in handler) return print(await handler.standalone(layout, input), input)
  const project = await openProject(layout)
  const done = new AbortController()
  try {
    const remote = await openRemoteSync(project, warn)
    const isSynced = await remote?.trySync()
    await recover(project)
    await recordBaselines(project)
    // Start continuous sync with the team's server after a delay, so that only long-running commands pay for it.
    const following =
      remote &&
      pause(FOLLOW_AFTER_MS, done.signal).then((isRunning) =>
        isRunning ? remote.follow(done.signal) : undefined,
      )
    const output = await handler({ project, caller: OWNER }, input).finally(async () => {
      done.abort()
      await following
      if (isSynced) await remote?.trySync()
    })
    print(output, input)
    await output.until
  } finally {
    await project.close()
  }
}
