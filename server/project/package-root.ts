import { createRequire } from 'node:module'
import { dirname } from 'node:path'

/** Where Pinloop itself is installed. */
export const packageRoot = dirname(createRequire(import.meta.url).resolve('pinloop/package.json'))
