import { createContext, useContext, useEffect, useState } from 'react'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { displayStatusOf, type DisplayStatus } from '../../model/annotations/thread.ts'
import type { PinStatus } from '../anchor/pin-tracker.ts'
import type { Parts } from '../state/parts.ts'
import { isQueued } from '../sync/outbox.ts'
import { useValue } from '../use-value.ts'
import type { UiActions } from './ui-action-types.ts'

/** The state and actions available to the overlay's components, which never access the page or the server directly. */
export type Ui = Omit<Parts, 'emit' | 'listenTo'> & { actions: UiActions; toggle: () => void }

export const UiContext = createContext<Ui>(undefined as never)

export { useValue }

/** Returns the overlay's UI context, and re-renders the component when a preference such as the language changes. */
export function useUi(): Ui {
  const ui = useContext(UiContext)
  useValue(ui.preferences)
  return ui
}

/** Recordings are stored in a checkout, so they need a dev server rather than a team server or browser storage. */
export const canRecord = ({ backend, options }: Ui): boolean =>
  Boolean(backend.client) && !options().endpoint

/** The built-in editor needs the owner scope and a dev server with a checkout. */
export const canEditSource = (ui: Ui): boolean =>
  canRecord(ui) && Boolean(ui.options().roots) && ui.notes.get().scope === 'owner'

export type Badge = DisplayStatus | 'queued' | 'lost'

export function badgeOf(annotation: Annotation, pinStatus?: PinStatus): Badge {
  if (isQueued(annotation)) return 'queued'
  const status = displayStatusOf(annotation)
  return status === 'open' && pinStatus?.lost.has(annotation.id) ? 'lost' : status
}

/** Loads a module once `isNeeded` is true. Returns undefined until it has loaded. */
export function useLazy<Value>(isNeeded: boolean, load: () => Promise<Value>): Value | undefined {
  const [loaded, setLoaded] = useState<Value>()
  // The effect runs after every render, so that a failed load is retried.
  // oxlint-disable-next-line react-hooks/exhaustive-deps
  useEffect(() => {
    if (isNeeded && !loaded) load().then(setLoaded, debugError)
  })
  return loaded
}
