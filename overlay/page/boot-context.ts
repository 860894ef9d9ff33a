import type { Options } from '../options.ts'
import type { Emit } from '../public-api.ts'
import type { ShadowHost } from './shadow-host.ts'

/** The services that the boot stub passes to the full overlay when that loads. */
export type BootContext = {
  host: ShadowHost
  options: () => Options
  emit: Emit
  /** Aborts when the overlay is destroyed. */
  signal: AbortSignal
  /** Routes a window's input events through the overlay before the app receives them. */
  listenTo: (view: Window) => void
}
