import { createRequire } from 'node:module'
import { dirname } from 'node:path'

/** The folder that the `pinloop` package is installed in. */
export const packageRoot = dirname(createRequire(import.meta.url).resolve('pinloop/package.json'))
