import { debugError } from '../../model/debug.ts'

export type StorageArea = 'localStorage' | 'sessionStorage'

/** Reads a JSON value from web storage. Returns null if it is missing or invalid, or if storage is blocked. */
export function readStorage(area: StorageArea, name: string): unknown {
  try {
    return JSON.parse(window[area].getItem(`pinloop:${name}`) ?? 'null')
  } catch (error) {
    debugError(error)
    return null
  }
}
