import { debugError } from '../../model/debug.ts'
import type { StorageArea } from './read-storage.ts'

/** Saves a value as JSON in web storage, for `readStorage`. A falsy value removes the key. */
export function writeStorage(area: StorageArea, name: string, value: unknown): void {
  try {
    if (value) window[area].setItem(`pinloop:${name}`, JSON.stringify(value))
    else window[area].removeItem(`pinloop:${name}`)
  } catch (error) {
    // Storage can be blocked or full, and the overlay works without it.
    debugError(error)
  }
}
