import { createStore, del, get, set, update, values, type UseStore } from 'idb-keyval'

export type Shelf<Value> = {
  get(key: string): Promise<Value | undefined>
  set(key: string, value: Value): Promise<void>
  /** Reads and writes in one transaction, so that two tabs cannot undo each other. */
  update(key: string, change: (value: Value | undefined) => Value): Promise<void>
  remove(key: string): Promise<void>
  all(): Promise<Value[]>
}

/** Values that outlast the page, in IndexedDB, which has room for pictures where `localStorage` has not. */
export function shelf<Value>(name: string): Shelf<Value> {
  let opened: UseStore | undefined
  const store = (): UseStore => (opened ??= createStore(`pinloop-${name}`, name))
  return {
    get: async (key) => get<Value>(key, store()),
    set: async (key, value) => set(key, value, store()),
    update: async (key, change) => update<Value>(key, change, store()),
    remove: async (key) => del(key, store()),
    all: async () => values<Value>(store()),
  }
}
