/** Opt-in wrappers that record `console` and `fetch` calls, and forward each call unchanged to the original. */
import { FLIGHT } from '../../model/flight/limits.ts'
import { PinloopError } from '../../model/error.ts'
import type { Wrappable } from '../flight-calls.ts'
import type { Recorder } from './recorder.ts'
import { describeRequest } from './describe-request.ts'

type Call = (...args: unknown[]) => unknown
type Undo = () => void

/** Tolerance for comparing `Date.now()` with performance timestamps, which agree only roughly. */
const CLOCK_SLACK_MS = 5
const LEVELS = ['log', 'info', 'warn', 'error']

/** Wraps a method, and returns an undo. If other code has wrapped it since, undoing leaves a pass-through wrapper. */
function wrapMethod(
  owner: object,
  name: string,
  around: (callOriginal: () => unknown, args: unknown[]) => unknown,
): Undo {
  const original = Reflect.get(owner, name) as Call
  let isOn = true
  const wrapper = new Proxy(original, {
    apply(target, self, args: unknown[]) {
      const callOriginal = (): unknown => Reflect.apply(target, self, args)
      return isOn ? around(callOriginal, args) : callOriginal()
    },
  })
  Reflect.set(owner, name, wrapper)
  return () => {
    isOn = false
    if (Reflect.get(owner, name) === wrapper) Reflect.set(owner, name, original)
  }
}

function wrapConsole({ add }: Recorder): Undo[] {
  return LEVELS.map((level) =>
    wrapMethod(console, level, (callOriginal, args) => {
      add(level === 'error' ? 'error' : 'log', [`console.${level}:`, ...args])
      return callOriginal()
    }),
  )
}

function wrapFetch({ add }: Recorder, isOwn: (address: string) => boolean): Undo {
  return wrapMethod(globalThis, 'fetch', (callOriginal, [input, init]) => {
    const [request, started] = [Object(input) as Partial<Request>, Date.now()]
    const address = request.url ?? String(input)
    function recordOutcome(status: number | undefined): void {
      const ms = Date.now() - started
      const isFine = status !== 0 && (status ?? 0) < 400 && ms <= FLIGHT.slowMs
      const method = (init as RequestInit | undefined)?.method ?? request.method ?? 'GET'
      if (!isFine && !isOwn(address))
        add('request', [describeRequest(address, status, ms, method.toUpperCase())])
    }
    // Return the promise from `then`, so that a failed `fetch` that the app ignores still fires `unhandledrejection`.
    return (callOriginal() as Promise<Response>).then(
      (response) => (recordOutcome(response.status || undefined), response),
      (error: unknown) => {
        if ((error as Error | undefined)?.name !== 'AbortError') recordOutcome(0)
        throw error
      },
    )
  })
}

export type Wrappers = {
  wrap: (...what: Wrappable[]) => Undo
  /** Whether `fetch` was wrapped at `time` (epoch milliseconds), so that its requests are already recorded. */
  wasFetchWrappedAt: (time: number) => boolean
  undoAll: Undo
}

/** Starts and stops recording `console` and `fetch` calls. Starting twice records once, and the first stop ends it. */
export function createWrappers(recorder: Recorder, isOwn: (address: string) => boolean): Wrappers {
  const undos = new Map<Wrappable, Undo[]>()
  const fetches = { from: Infinity, to: Infinity }
  function startFetch(): Undo[] {
    Object.assign(fetches, { from: Date.now() - CLOCK_SLACK_MS, to: Infinity })
    return [wrapFetch(recorder, isOwn), () => (fetches.to = Date.now())]
  }
  function undo(names: Wrappable[]): void {
    for (const name of names) {
      for (const each of undos.get(name) ?? []) each()
      undos.delete(name)
    }
  }
  return {
    wrap(...names) {
      if (names.length === 0 || names.some((it) => it !== 'console' && it !== 'fetch'))
        throw new PinloopError('invalid', 'wrap() takes "console", "fetch" or both.')
      for (const name of names)
        if (!undos.has(name))
          undos.set(name, name === 'console' ? wrapConsole(recorder) : startFetch())
      return () => undo(names)
    },
    wasFetchWrappedAt: (time) => time >= fetches.from && time <= fetches.to,
    undoAll: () => undo([...undos.keys()]),
  }
}
