import { TABLES_KEY, type SiteTable } from '../../model/source-tags.ts'

/** Recorded when a React element is created: its JSX's tag, its key, and the component that was rendering. */
export type JsxRecord = { tag: string; key: string | null; owner: unknown }

export type JsxRecords = WeakMap<object, JsxRecord>

/** The app's modules and the overlay are separate bundles, so they share data through symbols on the window. */
function shared<Value>(view: object, key: string, initial: Value): Value {
  return ((view as Record<symbol, Value | undefined>)[Symbol.for(key)] ??= initial)
}

export const jsxRecordsIn = (view: object): JsxRecords =>
  shared(view, 'pinloop.origins', new WeakMap())
export const siteTablesIn = (view: object): Record<string, SiteTable> =>
  shared(view, TABLES_KEY, {})
