import type { Site } from '../site.ts'
import { Cursor, UNSURE } from './cursor.ts'
import { scanScript } from './script.ts'

/**
 * Finds JSX from tokens alone, with no syntax tree. Gives null wherever it is not sure, and Babel
 * takes over. It does not find every syntax error: the plugin retries a file that fails to compile.
 */
export function scanQuickly(code: string, typescript: boolean): Site[] | null {
  const cursor = new Cursor(code, typescript)
  try {
    scanScript(cursor)
    return cursor.sites
  } catch (error) {
    if (error === UNSURE || error instanceof RangeError) return null
    throw error
  }
}
