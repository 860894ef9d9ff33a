/** What the code that the web and React Native share needs of a device's storage. */

export type Shelf<Value> = {
  get(key: string): Promise<Value | undefined>
  set(key: string, value: Value): Promise<void>
  remove(key: string): Promise<void>
  all(): Promise<Value[]>
}

/** Short texts, read at once. */
export type Memory = { recall(name: string): string | null; keep(name: string, text: string): void }
