import { useEffect, useMemo, useRef, useState } from 'react'
import { getInstance } from '../boot/shared-instance.ts'
import type { InitOptions, Toast } from '../options.ts'
import type { Commands, OverlayState } from '../public-api.ts'
import { withEnvironmentDefaults } from './environment.ts'

export type SourceAnnotatorProps = Omit<InitOptions, 'onToast'> & {
  /** False sends toasts to the app's own `sonner` package, to be shown by the app's `<Toaster>`. */
  renderToaster?: boolean | undefined
}

async function toastInApp({ kind, title, ...details }: Toast): Promise<void> {
  const { toast } = await import('sonner')
  toast[kind](title, details)
}

/** Applies these options to the overlay for as long as the component is mounted. */
function useOverlayOptions(options: InitOptions): void {
  const caller = useRef(null)
  // Runs after every render, so that the overlay always has the newest callbacks.
  useEffect(() => getInstance().configure(caller, withEnvironmentDefaults(options)))
  useEffect(() => () => getInstance().configure(caller), [])
}

/** Adds the overlay, or configures the existing one. It renders nothing into the app's React tree. */
export function SourceAnnotator({ renderToaster = true, ...options }: SourceAnnotatorProps): null {
  useOverlayOptions({ ...options, onToast: renderToaster ? undefined : toastInApp })
  return null
}

const EMPTY: OverlayState = { annotations: [], picking: false, picked: null }

function bindCommands(): Commands {
  const { on: _on, destroy: _destroy, inspect: _inspect, ...commands } = getInstance().handle
  const bound = Object.keys(commands).map((name) => [
    name,
    // Look the instance up at each call, because StrictMode destroys and recreates the overlay.
    (...args: unknown[]): unknown =>
      Reflect.apply(getInstance().handle[name as keyof Commands], undefined, args),
  ])
  return Object.fromEntries(bound) as Commands
}

/** Returns the overlay's state and commands, for an app that builds its own button, form and list of notes. */
export function usePinloop(options: InitOptions = {}): OverlayState & Commands {
  useOverlayOptions(options)
  const [state, setState] = useState(EMPTY)
  useEffect(() => getInstance().handle.on('changed', setState), [])
  const commands = useMemo(() => bindCommands(), [])
  return useMemo(() => ({ ...state, ...commands }), [state, commands])
}
