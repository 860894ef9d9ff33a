import { readFileSync } from 'node:fs'
import { debugError } from '../../model/debug.ts'

/** Reads a file, or returns null if it cannot be read, as for a virtual module. */
export function readText(file: string): string | null {
  try {
    return readFileSync(file, 'utf8')
  } catch (error) {
    debugError(error)
    return null
  }
}
