/** The script that the Vite plugin adds to a page. */
import { debugError } from '../../model/debug.ts'
import { getInstance } from '../boot/shared-instance.ts'
import type { Options } from '../options.ts'

type ViteClient = {
  createHotContext: (id: string) => {
    on: (type: string, listener: (wakeSignal: object) => void) => void
  }
}

/** The Vite plugin substitutes its options for this constant when it serves the file. */
declare const PLUGIN_OPTIONS: Options & { debug?: string }

const { debug, ...options } = PLUGIN_OPTIONS
if (debug) Object.assign(globalThis, { PINLOOP_DEBUG: debug })
const configure = (wakeSignal?: object): void =>
  getInstance().configure('plugin', { ...options, wakeSignal })
configure()
// The server announces changes over Vite's hot update socket, so the page needs no connection of its own.
import(`${options.base}@vite/client`).then(
  (client: ViteClient) => client.createHotContext('pinloop').on('pinloop', configure),
  debugError,
)
