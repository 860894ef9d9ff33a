import { createStore, del, get, set, update, values, type UseStore } from 'idb-keyval'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'
import type { Memory, Shelf } from './keeping.ts'

type SharedShelf<Value> = Shelf<Value> & {
  /** Reads and writes a value in one transaction, so that two tabs cannot overwrite each other's change. */
  update(key: string, change: (value: Value | undefined) => Value): Promise<void>
}

export const browserMemory: Memory = {
  recall: (name) => recall('localStorage', name) as string | null,
  keep: (name, text) => keep('localStorage', name, text),
}

/** Opens a key-value store in IndexedDB, which, unlike `localStorage`, has room for pictures. */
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
