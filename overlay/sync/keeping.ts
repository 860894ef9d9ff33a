/** Asynchronous storage on the device: IndexedDB on the web, and AsyncStorage in React Native. */

export type Shelf<Value> = {
  get(key: string): Promise<Value | undefined>
  set(key: string, value: Value): Promise<void>
  remove(key: string): Promise<void>
  all(): Promise<Value[]>
}

/** Synchronous storage on the device for short strings, such as the pairing secret. */
export type Memory = { recall(name: string): string | null; keep(name: string, text: string): void }
