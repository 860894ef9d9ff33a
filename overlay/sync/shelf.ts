import { createStore, del, get, set, update, values, type UseStore } from 'idb-keyval'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'
import type { Memory, Shelf } from './keeping.ts'

type SharedShelf<Value> = Shelf<Value> & {
  /** Reads and writes in one transaction, so that two tabs cannot undo each other. */
  update(key: string, change: (value: Value | undefined) => Value): Promise<void>
}

export const browserMemory: Memory = {
  recall: (name) => recall('localStorage', name) as string | null,
  keep: (name, text) => keep('localStorage', name, text),
}

/** Values that outlast the page, in IndexedDB, which has room for pictures where `localStorage` has not. */
export function shelf<Value>(name: string): SharedShelf<Value> {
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
