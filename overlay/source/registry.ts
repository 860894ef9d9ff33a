import { TABLES_KEY, type SiteTable } from '../../model/tags.ts'

/** Which JSX made an element, with which key, and which component was rendering at the time. */
export type Origin = { tag: string; key: string | null; owner: unknown }

export type Origins = WeakMap<object, Origin>

/** The app's modules and the overlay are separate bundles, so what they share hangs on a window. */
function shared<Value>(view: object, key: string, initial: Value): Value {
  return ((view as Record<symbol, Value | undefined>)[Symbol.for(key)] ??= initial)
}

export const originsIn = (view: object): Origins => shared(view, 'pinloop.origins', new WeakMap())
export const tablesIn = (view: object): Record<string, SiteTable> => shared(view, TABLES_KEY, {})
