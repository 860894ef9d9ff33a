import { statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { version } from '../package.json'
import { packageRoot } from '../project/system/package-root.ts'

/** The overlay's entry file, which a staging build bundles into the app. */
export const STAGING_FILE = join(packageRoot, 'dist', 'browser', 'staging.js')

/** The prebuilt module that, at run time, takes the plugin's position attribute out of JSX props and records it. */
export const LIFT_FILE = join(packageRoot, 'dist', 'lift.js')

/** Differs between any two builds of the plugin, so that no build reads the transformed files that another cached. */
export const BUILD_ID = `${version} ${statSync(fileURLToPath(import.meta.url)).ctimeMs}`
