/** One JSX element of a file. Offsets count UTF-16 units. */
export type Site = {
  /** The `<` of its opening tag. */
  start: number
  /** Just past the opening tag's last attribute, or its name: where one more attribute can go. */
  tagEnd: number
  /** Just past the whole element. */
  end: number
  /** As written: `div`, `Button`, `motion.div`. */
  name: string
  componentName: string | null
  /** It stands directly among JSX children or as an attribute's value, with no braces around it. */
  bare: boolean
  /** Its `key` follows a spread, which compiles to `createElement` under every runtime. */
  keyAfterSpread: boolean
}

/**
 * Both scanners name components by one rule. A function or class is a component if it has a
 * capitalised name: its own, or the one that `const Name =` or `Owner.Name =` binds it to, directly or
 * through calls such as `memo(…)`. Other components get their name at run time.
 */
export function asComponentName(name: string | undefined): string | undefined {
  return name && /^\p{Lu}/u.test(name) ? name : undefined
}

/** Calls whose callback makes elements, where that of `memo` or `observer` is a component. */
export const MAKES_ELEMENTS = new Set([
  'map',
  'flatMap',
  'from',
  'reduce',
  'forEach',
  'useMemo',
  'useState',
])
