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

export type ScannedFile = {
  /** In the order of their `start`. */
  sites: Site[]
  /** Each imported module, with the local names that it gives. */
  imports: { source: string; names: string[] }[]
}
