/** Long enough for any clock or carousel to move, and short enough for no session to end. */
const LEAP_MS = 61_000

/** Two loads of a page draw the same numbers, so that what it shuffles or makes up is the same in both. */
export function steadyRandom(): void {
  let state = 0x2f6e2b1
  Math.random = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0
    return state / 2 ** 32
  }
}

/** Stops `Date` at `time`, and lets timers run. Gives a function that moves `Date` on and fires each due timer once. */
export function steadyClock(time: number): () => void {
  let now = time
  Date.now = () => now
  globalThis.Date = new Proxy(Date, {
    construct: (real, args, target) =>
      Reflect.construct(real, args.length > 0 ? args : [now], target) as Date,
    apply: (real) => new real(now).toString(),
  })

  const due = new Map<number, () => void>()
  for (const name of ['setTimeout', 'setInterval'] as const) {
    const start = window[name].bind(window)
    window[name] = (handler, delay = 0, ...args: unknown[]) => {
      if (typeof handler !== 'function' || delay > LEAP_MS) return start(handler, delay, ...args)
      const fire = (): void => {
        if (name === 'setTimeout') clearTimeout(id)
        Reflect.apply(handler, window, args)
      }
      const id = start(fire, delay)
      due.set(id, fire)
      return id
    }
  }
  const clear = window.clearTimeout.bind(window)
  window.clearTimeout = window.clearInterval = (id) => {
    due.delete(id ?? 0)
    clear(id)
  }

  return () => {
    now += LEAP_MS
    for (const [id, fire] of Array.from(due)) {
      try {
        if (due.has(id)) fire()
      } catch {
        // What a timer throws out of its time says nothing about the page.
      }
    }
  }
}
