export type Subscribable = { subscribe: (listener: () => void) => () => void }

/** A value that components subscribe to, so that they render again when it changes. */
export type Observable<Value> = Subscribable & { get: () => Value }

export type Writable<Value> = Observable<Value> & { set: (value: Value) => void }

/** Creates an event emitter for a single event with no payload. */
export function createNotifier(): Subscribable & { fire: () => void } {
  const listeners = new Set<() => void>()
  return {
    fire() {
      for (const listener of listeners) listener()
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
  }
}

export function observable<Value>(initial: Value): Writable<Value> {
  let current = initial
  const { fire, subscribe } = createNotifier()
  return {
    get: () => current,
    set(value) {
      if (value === current) return
      current = value
      fire()
    },
    subscribe,
  }
}
