import { debugError } from '../../../model/debug.ts'
import type { TextStore, KeyValueStore } from '../../storage/storage-types.ts'
import { loadAsyncStorage, type AsyncStorage } from './optional-packages.ts'

const PREFIX = 'pinloop:'

const unsaved = new Map<string, string>()

/** The fallback if AsyncStorage is not installed. Its contents are lost when the app exits. */
const IN_MEMORY: AsyncStorage = {
  getItem: async (key) => unsaved.get(key) ?? null,
  setItem: async (key, value) => void unsaved.set(key, value),
  removeItem: async (key) => void unsaved.delete(key),
  getAllKeys: async () => [...unsaved.keys()],
}

export function openKeyValueStore<Value>(name: string): KeyValueStore<Value> {
  const [storage, prefix] = [loadAsyncStorage() ?? IN_MEMORY, `${PREFIX}${name}:`]
  const read = async (key: string): Promise<Value | undefined> =>
    (JSON.parse((await storage.getItem(key)) ?? 'null') as Value | null) ?? undefined
  return {
    get: (key) => read(prefix + key),
    set: (key, value) => storage.setItem(prefix + key, JSON.stringify(value)),
    remove: (key) => storage.removeItem(prefix + key),
    async all() {
      const keys = (await storage.getAllKeys()).filter((it) => it.startsWith(prefix))
      return (await Promise.all(keys.map(read))).flatMap((it) => (it === undefined ? [] : [it]))
    },
  }
}

export async function loadTextStore(): Promise<TextStore> {
  const store = openKeyValueStore<Record<string, string>>('memory')
  const texts = (await store.get('all').catch(debugError)) ?? {}
  return {
    get: (name) => texts[name] ?? null,
    set(name, text) {
      if (texts[name] === text) return
      texts[name] = text
      store.set('all', texts).catch(debugError)
    },
  }
}
