/** One JSX element of a file. Offsets count UTF-16 units. */
export type Site = {
  /** The offset of the `<` of the element's opening tag. */
  start: number
  /** The offset just past the opening tag's last attribute (or its name), where another attribute can be inserted. */
  tagEnd: number
  /** The offset just past the whole element. */
  end: number
  /** The tag name as written: `div`, `Button`, `motion.div`. */
  name: string
  componentName: string | null
  /** True if the element is a direct JSX child or attribute value, with no braces around it. */
  bare: boolean
  /** True if a `key` attribute follows a spread, which compiles to `createElement` under every JSX runtime. */
  keyAfterSpread: boolean
}

/**
 * Returns the name if it is capitalised, which is how both JSX scanners recognise a component. The name is the
 * function's or class's own, or the one assigned by `const Name =` or `Owner.Name =`, directly or through calls such as
 * `memo(…)`. Other components get their name at run time.
 */
export function asComponentName(name: string | undefined): string | undefined {
  return name && /^\p{Lu}/u.test(name) ? name : undefined
}

/** Functions whose callback only returns elements. Any other call's callback, as in `memo`, may be a component. */
export const MAKES_ELEMENTS = new Set([
  'map',
  'flatMap',
  'from',
  'reduce',
  'forEach',
  'useMemo',
  'useState',
])
