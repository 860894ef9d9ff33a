import { TABLES_KEY, type SiteTable } from '../../model/source-tags.ts'
import type { JsxRecords } from './react-internals/elements.ts'

/** The app's modules and the overlay are separate bundles, so they share data through symbols on the window. */
function shared<Value>(view: object, key: string, initial: Value): Value {
  return ((view as Record<symbol, Value | undefined>)[Symbol.for(key)] ??= initial)
}

export const jsxRecordsIn = (view: object): JsxRecords =>
  shared(view, 'pinloop.origins', new WeakMap())
export const siteTablesIn = (view: object): Record<string, SiteTable> =>
  shared(view, TABLES_KEY, {})
