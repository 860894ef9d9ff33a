/** The script that the Vite plugin adds to a page. */
import { getInstance } from '../boot/instance.ts'
import type { Options } from '../options.ts'

type ViteClient = {
  createHotContext: (id: string) => {
    on: (type: string, listener: (woken: object) => void) => void
  }
}

/** The plugin writes its options in here as it serves this file. */
declare const PLUGIN_OPTIONS: Options

const options = PLUGIN_OPTIONS
const configure = (woken?: object): void => getInstance().configure('plugin', { ...options, woken })
configure()
// Vite's socket is open anyway. It brings only the word to look, which costs the page no connection.
import(`${options.base}@vite/client`).then(
  (client: ViteClient) => client.createHotContext('pinloop').on('pinloop', configure),
  () => undefined,
)
