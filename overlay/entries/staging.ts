/** Starts the overlay in a staging build. If the app also calls `init`, the two sets of options are merged. */
import { getInstance } from '../boot/instance.ts'
import type { Options } from '../options.ts'
import { inThisPage } from './environment.ts'

export function start(options: Options): void {
  getInstance().configure('plugin', inThisPage({ ...options, enabled: true }))
}
