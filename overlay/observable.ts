/** A value that components can draw, and draw again when it changes. */
export type Observable<Value> = {
  get: () => Value
  subscribe: (listener: () => void) => () => void
}

export type Writable<Value> = Observable<Value> & { set: (value: Value) => void }

export function observable<Value>(initial: Value): Writable<Value> {
  let current = initial
  const listeners = new Set<() => void>()
  return {
    get: () => current,
    set(value) {
      if (value === current) return
      current = value
      for (const listener of listeners) listener()
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
  }
}
