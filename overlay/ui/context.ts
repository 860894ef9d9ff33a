import { createContext, useContext, useSyncExternalStore } from 'react'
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
  | 'surface'
  | 'backend'
  | 't'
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

export type Badge = Standing | 'queued' | 'lost'

export function badgeOf(annotation: Annotation, whereabouts?: Whereabouts): Badge {
  if (isQueued(annotation)) return 'queued'
  const standing = standingOf(annotation)
  return standing === 'open' && whereabouts?.lost.has(annotation.id) ? 'lost' : standing
}
