import type { Site } from './jsx-site.ts'
import { Cursor, UNSURE } from './cursor.ts'
import { scanScript } from './script.ts'

/**
 * Finds JSX elements from tokens alone, with no syntax tree. Returns null if unsure, and the caller then uses Babel. It
 * misses some syntax errors, so the plugin retries a file that fails to compile.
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
