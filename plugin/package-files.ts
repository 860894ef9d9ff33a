import { statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { version } from '../package.json'
import { packageRoot } from '../project/system/package-root.ts'

/** The overlay's entry file, which a staging build bundles into the app. */
export const STAGING_FILE = join(packageRoot, 'dist', 'browser', 'staging.js')

/** The prebuilt module that removes source tags from elements' props at run time, and records them. */
export const LIFT_FILE = join(packageRoot, 'dist', 'lift.js')

/** Differs between any two builds of the plugin, so that no build reads another's tag cache. */
export const BUILD_ID = `${version} ${statSync(fileURLToPath(import.meta.url)).ctimeMs}`
