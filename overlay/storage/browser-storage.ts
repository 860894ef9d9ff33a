import { createStore, del, get, set, update, values, type UseStore } from 'idb-keyval'
import { readStorage } from './read-storage.ts'
import { writeStorage } from './write-storage.ts'
import type { TextStore, KeyValueStore } from './storage-types.ts'

type TransactionalStore<Value> = KeyValueStore<Value> & {
  /** Reads and writes a value in one transaction, so that two tabs cannot overwrite each other's change. */
  update(key: string, change: (value: Value | undefined) => Value): Promise<void>
}

export const browserTextStore: TextStore = {
  get: (name) => readStorage('localStorage', name) as string | null,
  set: (name, text) => writeStorage('localStorage', name, text),
}

/** Opens a key-value store in IndexedDB, which, unlike `localStorage`, has room for pictures. */
export function openKeyValueStore<Value>(name: string): TransactionalStore<Value> {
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
