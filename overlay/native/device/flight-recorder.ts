import { AppState } from 'react-native'
import { MOUNT_PATH } from '../../../model/routes.ts'
import { flightCalls, type Wrappable } from '../../flight-calls.ts'
import { createRecorder } from '../../flight/recorder.ts'
import { createWrappers } from '../../flight/wrap-console-and-fetch.ts'
import { symbolicate } from './metro.ts'

type Handler = (error: unknown, isFatal?: boolean) => void
type Globals = {
  ErrorUtils?: { getGlobalHandler(): Handler; setGlobalHandler(handler: Handler): void }
}

export const recorder = createRecorder(async (trace) =>
  (await symbolicate([trace], [0, 20])).flat().flatMap((it) => it ?? []),
)

const wraps = createWrappers(
  recorder,
  (address) => address.includes(`${MOUNT_PATH}/`) || address.endsWith('/symbolicate'),
)

/** The flight recorder is always on in a development build, and otherwise only while Pinloop's provider is mounted. */
let isOn = __DEV__

export const { log, state, lifecycle, render, attachError } = flightCalls(
  (kind, values) => isOn && recorder.add(kind, values),
)

/** Records app state changes and uncaught errors, which still reach the app's handler. Returns a stop function. */
export function startFlightRecorder(wrap: readonly Wrappable[]): () => void {
  const { ErrorUtils: errors } = globalThis as Globals
  const earlier = errors?.getGlobalHandler()
  let isListening = (isOn = true)
  const own: Handler = (error, isFatal) => {
    if (isListening) recorder.add('error', [error])
    earlier?.(error, isFatal)
  }
  errors?.setGlobalHandler(own)
  const changes = AppState.addEventListener('change', (it) =>
    recorder.add('lifecycle', ['app', it]),
  )
  if (wrap.length > 0) wraps.wrap(...wrap)
  return () => {
    isListening = false
    isOn = __DEV__
    if (earlier && errors?.getGlobalHandler() === own) errors.setGlobalHandler(earlier)
    changes.remove()
    wraps.undoAll()
  }
}
