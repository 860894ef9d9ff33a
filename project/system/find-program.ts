import { resolve } from 'node:path'
import which from 'which'

/** Returns a program's absolute path. A bare name is looked up on `PATH`; a path is resolved from the project root. */
export function findProgram(wanted: string, root: string): string | undefined {
  const found = which.sync(/[\\/]/.test(wanted) ? resolve(root, wanted) : wanted, { nothrow: true })
  return found ? resolve(found) : undefined
}
