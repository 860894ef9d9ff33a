import { OVERLAY_PATH } from '../../model/routes.ts'
import { INSTANCE, type GlobalWithInstance } from '../instance.ts'

let loading: Promise<unknown> | undefined

/** Points the shell's overlay at the app's frame, or disables it for null. The app's own overlay is off meanwhile. */
export async function annotateFrame(frame: HTMLIFrameElement | null): Promise<void> {
  if (!frame && !loading) return
  const loader = `${OVERLAY_PATH}/loader.js`
  await (loading ??= import(loader))
  const instance = (globalThis as GlobalWithInstance)[INSTANCE]
  instance?.configure('shell', { target: frame, enabled: frame !== null })
}
