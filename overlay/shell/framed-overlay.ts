import { OVERLAY_PATH } from '../../model/routes.ts'
import type { GlobalWithInstance } from '../instance.ts'

let loading: Promise<unknown> | undefined

/** Points the shell's overlay at the app's frame, or disables it for null. The app's own overlay is off meanwhile. */
export async function annotateFrame(frame: HTMLIFrameElement | null): Promise<void> {
  if (!frame && !loading) return
  const loader = `${OVERLAY_PATH}/loader.js`
  await (loading ??= import(loader))
  const instance = (globalThis as GlobalWithInstance)[
    Symbol.for('pinloop.instance') as keyof GlobalWithInstance
  ]
  instance?.configure('shell', { target: frame, enabled: frame !== null })
}
