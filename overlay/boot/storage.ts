import { debugError } from '../../model/debug.ts'

export type Area = 'localStorage' | 'sessionStorage'

/** Reads a JSON value from web storage. Returns null if it is missing or invalid, or if storage is blocked. */
export function recall(area: Area, name: string): unknown {
  try {
    return JSON.parse(window[area].getItem(`pinloop:${name}`) ?? 'null')
  } catch (error) {
    debugError(error)
    return null
  }
}
