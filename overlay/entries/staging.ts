/** What the plugin starts in a staging build. Its options are a layer of their own, so the app's `init` adds to them. */
import { getInstance } from '../boot/instance.ts'
import type { Options } from '../options.ts'
import { inThisPage } from './environment.ts'

export function start(options: Options): void {
  getInstance().configure('plugin', inThisPage({ ...options, enabled: true }))
}
