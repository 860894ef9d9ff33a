import { debugError } from '../../model/debug.ts'
import { flightCalls } from '../flight-calls.ts'
import { INSTANCE, type GlobalWithInstance, type Instance } from '../instance.ts'
import type { Options } from '../options.ts'
import type { Commands, Emit, Pinloop } from '../public-api.ts'
import { startStub, type Stub } from './stub.ts'

const COMMANDS =
  'open close add list reply update resolve reopen remove collect locate exportJson importJson tools callTool'

function createInstance(): Instance {
  const layers = new Map<unknown, Options>()
  const listeners = new Set<(type: string, detail: unknown) => unknown>()
  let options: Options = {}
  let state: unknown
  let stub: Stub | undefined

  const emit: Emit = (type, detail) => {
    if (type === 'changed') state = detail
    for (const listener of listeners) {
      // Log a listener's error or rejection, and go on with the other listeners.
      new Promise((resolve) => resolve(listener(type, detail))).catch(console.error)
    }
  }
  // Events come from the lazily loaded part of the overlay, so load that part as soon as there is a listener.
  const loadIfObserved = (): void => void (listeners.size && stub?.load().catch(debugError))

  function configure(caller: unknown, layer?: Options): void {
    if (layer) layers.set(caller, layer)
    else layers.delete(caller)
    const server = options.endpoint ?? options.roots
    options = Object.fromEntries(
      [...layers.values()].flatMap(Object.entries).filter(([, value]) => value !== undefined),
    )
    // During server rendering there is no document, so the overlay stays off.
    const isOn = globalThis.document && (options.enabled ?? options.development)
    if (stub && (!isOn || server !== (options.endpoint ?? options.roots))) {
      stub.stop()
      stub = undefined
      delete window.pinloop
    }
    if (layers.size === 0 && (globalThis as GlobalWithInstance)[INSTANCE] === instance)
      delete (globalThis as GlobalWithInstance)[INSTANCE]
    if (!isOn) return
    stub ??= startStub(() => options, emit)
    stub.configure()
    window.pinloop = handle
    loadIfObserved()
  }

  function requireStub(): Stub {
    if (!stub) throw new Error('Pinloop is not enabled.')
    return stub
  }
  const forward = (name: string): [string, unknown] => [
    name,
    async (...args: unknown[]) =>
      (await requireStub().load()).commands[name as keyof Commands](...(args as [never, never])),
  ]
  const handle: Pinloop = {
    ...(Object.fromEntries(COMMANDS.split(' ').map(forward)) as Commands),
    ...flightCalls((kind, values) => {
      stub?.record(kind, values)
      // Load the flight recorder at once, so that it serializes the logged values before the app mutates them.
      if (options.flight !== false) stub?.flight().catch(debugError)
    }),
    wrap: async (...what) => (await requireStub().flight()).wrap(...what),
    inspect: async (element) =>
      (await import('../capture/describe-target.ts')).inspect(element, options.roots),
    on(wanted, listener) {
      const filtered = (type: string, detail: unknown): unknown =>
        type === wanted && listener(detail as never)
      listeners.add(filtered)
      if (state && wanted === 'changed') emit('changed', state as never)
      loadIfObserved()
      return () => listeners.delete(filtered)
    },
    destroy() {
      listeners.clear()
      layers.clear()
      configure(null)
    },
  }
  const instance = { handle, configure }
  return instance
}

export const getInstance = (): Instance =>
  ((globalThis as GlobalWithInstance)[INSTANCE] ??= createInstance())
