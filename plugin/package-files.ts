import { statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { version } from '../package.json'
import { packageRoot } from '../server/project/package-root.ts'

/** The entry that a staging build bundles. */
export const STAGING_FILE = join(packageRoot, 'dist', 'browser', 'staging.js')

/** The prebuilt module that lifts tags off elements. */
export const LIFT_FILE = join(packageRoot, 'dist', 'lift.js')

/** Differs between any two builds of the plugin, so that none reads another's cache. */
export const BUILD_ID = `${version} ${statSync(fileURLToPath(import.meta.url)).ctimeMs}`
