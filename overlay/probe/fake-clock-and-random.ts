import { debugError } from '../../model/debug.ts'

/** How far the page's clock jumps: enough for any clock or carousel to move, too little for a login to expire. */
const CLOCK_JUMP_MS = 61_000

/** Seeds `Math.random`, so that shuffled or generated content is the same in every load of a page. */
export function seedRandom(): void {
  let state = 0x2f6e2b1
  Math.random = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0
    return state / 2 ** 32
  }
}

/** Freezes `Date` at `time`; timers still run. Returns a function that advances it and fires each due timer once. */
export function freezeClock(time: number): () => void {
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
      if (typeof handler !== 'function' || delay > CLOCK_JUMP_MS)
        return start(handler, delay, ...args)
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
    now += CLOCK_JUMP_MS
    for (const [id, fire] of Array.from(due)) {
      try {
        if (due.has(id)) fire()
      } catch (error) {
        // An error from a timer that was fired early is not a fault of the page.
        debugError(error)
      }
    }
  }
}
