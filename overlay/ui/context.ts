import { createContext, useContext, useEffect, useState, useSyncExternalStore } from 'react'
import type { Annotation } from '../../model/annotation.ts'
import { standingOf, type Standing } from '../../model/thread.ts'
import type { UiActions } from '../actions/ui-actions.ts'
import type { Whereabouts } from '../anchor/tracker.ts'
import type { Observable } from '../observable.ts'
import type { Parts } from '../parts.ts'
import { isQueued } from '../sync/outbox.ts'

/** Components draw what these hold and call these actions. They touch neither the page nor the server. */
export type Ui = Pick<
  Parts,
  | 'host'
  | 'signal'
  | 'options'
  | 'notes'
  | 'tracker'
  | 'picker'
  | 'marks'
  | 'picture'
  | 'preferences'
  | 'view'
  | 'cards'
  | 'flight'
  | 'surface'
  | 'backend'
  | 't'
  | 'toast'
> & {
  actions: UiActions
  toggle: () => void
}

export const UiContext = createContext<Ui>(undefined as never)

export function useValue<Value>({ subscribe, get }: Observable<Value>): Value {
  return useSyncExternalStore(subscribe, get)
}

/** Draws again when the language changes. */
export function useUi(): Ui {
  const ui = useContext(UiContext)
  useValue(ui.preferences)
  return ui
}

/** Recordings are kept in a checkout. */
export const canRecord = ({ backend, options }: Ui): boolean =>
  Boolean(backend.client) && !options().endpoint

/** The built-in editor is the owner's, and works on a dev server's checkout. */
export const canEditSource = (ui: Ui): boolean =>
  canRecord(ui) && Boolean(ui.options().roots) && ui.notes.get().scope === 'owner'

export type Badge = Standing | 'queued' | 'lost'

export function badgeOf(annotation: Annotation, whereabouts?: Whereabouts): Badge {
  if (isQueued(annotation)) return 'queued'
  const standing = standingOf(annotation)
  return standing === 'open' && whereabouts?.lost.has(annotation.id) ? 'lost' : standing
}

/** A module that is loaded once it is needed. */
export function useLazy<Module>(
  isNeeded: boolean,
  load: () => Promise<Module>,
): Module | undefined {
  const [loaded, setLoaded] = useState<Module>()
  // After every render, so that a load that failed is tried again.
  // oxlint-disable-next-line react-hooks/exhaustive-deps
  useEffect(() => {
    if (isNeeded && !loaded) load().then(setLoaded, () => undefined)
  })
  return loaded
}
