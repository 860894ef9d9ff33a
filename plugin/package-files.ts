import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const packageRoot = dirname(createRequire(import.meta.url).resolve('pinloop/package.json'))

/** The prebuilt overlay. */
export const OVERLAY_FOLDER = join(packageRoot, 'dist', 'overlay')

/** The prebuilt module that lifts tags off elements. */
export const LIFT_FILE = join(packageRoot, 'dist', 'lift.js')
