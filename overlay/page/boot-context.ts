import type { Options } from '../options.ts'
import type { Emit } from '../public-api.ts'
import type { ShadowHost } from './shadow-host.ts'

/** What the small startup script passes to the rest of the overlay, which loads on first use. */
export type BootContext = {
  host: ShadowHost
  options: () => Options
  emit: Emit
  /** Aborts when the overlay is destroyed. */
  signal: AbortSignal
  /** Routes a window's input events through the overlay before the app receives them. */
  listenTo: (view: Window) => void
}
