import { OVERLAY_PATH } from '../../model/routes.ts'
import { INSTANCE, type GlobalWithInstance } from '../instance.ts'

let loading: Promise<unknown> | undefined

/** Makes the review shell's overlay annotate the app's iframe, in place of the app's own overlay. Null turns it off. */
export async function annotateFrame(frame: HTMLIFrameElement | null): Promise<void> {
  if (!frame && !loading) return
  const loader = `${OVERLAY_PATH}/loader.js`
  await (loading ??= import(loader))
  const instance = (globalThis as GlobalWithInstance)[INSTANCE]
  instance?.configure('shell', { target: frame, enabled: frame !== null })
}
