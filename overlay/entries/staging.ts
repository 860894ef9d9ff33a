/** Starts the overlay in a staging build. If the app also calls `init`, the two sets of options are merged. */
import { getInstance } from '../boot/shared-instance.ts'
import type { Options } from '../options.ts'
import { withEnvironmentDefaults } from './environment.ts'

export function start(options: Options): void {
  getInstance().configure('plugin', withEnvironmentDefaults({ ...options, enabled: true }))
}
