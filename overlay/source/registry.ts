import { TABLES_KEY, type SiteTable } from '../../model/tags.ts'

/** Which JSX made an element, and which component was rendering at the time. */
export type Origin = { tag: string; owner: unknown }

/** The app's modules and the overlay are separate bundles, so what they share hangs on a symbol. */
function shared<Value>(key: string, initial: Value): Value {
  const holder = globalThis as Record<symbol, Value | undefined>
  return (holder[Symbol.for(key)] ??= initial)
}

export const origins = /* @__PURE__ */ shared('pinloop.origins', new WeakMap<object, Origin>())
export const tables = /* @__PURE__ */ shared<Record<string, SiteTable>>(TABLES_KEY, {})
