/** Asynchronous storage on the device: IndexedDB on the web, and AsyncStorage in React Native. */

export type KeyValueStore<Value> = {
  get(key: string): Promise<Value | undefined>
  set(key: string, value: Value): Promise<void>
  remove(key: string): Promise<void>
  all(): Promise<Value[]>
}

/** Synchronous storage on the device for short strings, such as the pairing secret. */
export type TextStore = { get(name: string): string | null; set(name: string, text: string): void }
