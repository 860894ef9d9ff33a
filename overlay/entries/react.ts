import { useEffect, useMemo, useRef, useState } from 'react'
import { getInstance } from '../boot/instance.ts'
import type { InitOptions, Toast } from '../options.ts'
import type { Commands, OverlayState } from '../public-api.ts'
import { inThisPage } from './environment.ts'

export type SourceAnnotatorProps = Omit<InitOptions, 'onToast'> & {
  /** False sends toasts to the app's own `sonner`, whose `<Toaster>` shows them. */
  renderToaster?: boolean | undefined
}

async function toastInApp({ kind, title, ...details }: Toast): Promise<void> {
  const { toast } = await import('sonner')
  toast[kind](title, details)
}

/** Gives the overlay these options for as long as the component is mounted. */
function useOverlayOptions(options: InitOptions): void {
  const user = useRef(null)
  // After every render, so that the overlay always has the newest callbacks.
  useEffect(() => getInstance().configure(user, inThisPage(options)))
  useEffect(() => () => getInstance().configure(user), [])
}

/** Adds the overlay, or configures the one that is there. It renders nothing into the app's tree. */
export function SourceAnnotator({ renderToaster = true, ...options }: SourceAnnotatorProps): null {
  useOverlayOptions({ ...options, onToast: renderToaster ? undefined : toastInApp })
  return null
}

const EMPTY: OverlayState = { annotations: [], picking: false, picked: null }

function bindCommands(): Commands {
  const { on: _on, destroy: _destroy, inspect: _inspect, ...commands } = getInstance().handle
  const bound = Object.keys(commands).map((name) => [
    name,
    // Looked up at each call, since StrictMode starts the overlay twice.
    (...args: unknown[]): unknown =>
      Reflect.apply(getInstance().handle[name as keyof Commands], undefined, args),
  ])
  return Object.fromEntries(bound) as Commands
}

/** The overlay's state and commands, for an app's own trigger, form and list. */
export function usePinloop(options: InitOptions = {}): OverlayState & Commands {
  useOverlayOptions(options)
  const [state, setState] = useState(EMPTY)
  useEffect(() => getInstance().handle.on('changed', setState), [])
  const commands = useMemo(() => bindCommands(), [])
  return useMemo(() => ({ ...state, ...commands }), [state, commands])
}
