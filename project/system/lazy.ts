import { debugError } from '../../model/debug.ts'

/** Opens a resource on first use. A failure is not cached, since the user may fix its cause before the next call. */
export type Lazy<Value> = {
  get: () => Promise<Value>
  /** Returns the resource if it is open or opening, so that it can be closed. Never opens it, and never throws. */
  peek: () => Promise<Value | undefined>
}

export function lazy<Value>(open: () => Promise<Value>): Lazy<Value> {
  const cache = new Map<string, Promise<Value>>()
  return {
    get: () => getOrOpen(cache, '', open),
    peek: async () => cache.get('')?.catch(debugError),
  }
}

/** Like `lazy`, for one resource for each key. */
export function getOrOpen<Value>(
  cache: Map<string, Promise<Value>>,
  key: string,
  open: () => Promise<Value>,
): Promise<Value> {
  const opening = cache.get(key) ?? open()
  cache.set(key, opening)
  // A failure to open is removed from the cache. The caller still gets the error, through the returned promise.
  opening.catch(() => cache.get(key) === opening && cache.delete(key))
  return opening
}
