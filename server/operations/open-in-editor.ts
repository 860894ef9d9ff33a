import { existsSync, realpathSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { sourceSchema } from '../../model/source.ts'
import { toProjectPath } from '../../project/system/layout.ts'
import { defineOperation } from './operation.ts'

/** How long to wait for the code editor to fail. `launch-editor` reports failure at once, but never success. */
const FAILURE_WAIT_MS = 250

export const openInEditor = defineOperation({
  route: 'POST /editor',
  summary: 'Open a position in the editor.',
  scope: 'owner',
  input: sourceSchema.pick({ filePath: true, lineNumber: true, columnNumber: true }),
  output: z.object({ opened: z.string() }),
  async perform({ project: { layout } }, { filePath, lineNumber, columnNumber }) {
    const file = resolve(layout.root, filePath)
    const inside = existsSync(file) ? toProjectPath(layout, realpathSync.native(file)) : '..'
    if (/^\.\.(\/|$)/.test(inside) || isAbsolute(inside)) {
      throw new PinloopError('not-found', `The project has no file "${filePath}".`)
    }
    const { default: launch } = await import('launch-editor')
    const failed = await Promise.race([
      new Promise<boolean>((resolveFailed) =>
        launch(`${file}:${lineNumber ?? 1}:${columnNumber ?? 1}`, () => resolveFailed(true)),
      ),
      sleep(FAILURE_WAIT_MS, false),
    ])
    if (!failed) return { opened: inside }
    throw new PinloopError(
      'not-ready',
      'No editor could be started. Start the dev server with LAUNCH_EDITOR set, for example to "code".',
    )
  },
})
