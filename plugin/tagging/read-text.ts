import { readFileSync } from 'node:fs'

/** Null where there is no such file, as for a virtual module. */
export function readText(file: string): string | null {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    return null
  }
}
