export function rulesOf(sheet: CSSStyleSheet | null | undefined): Iterable<CSSRule> {
  try {
    return sheet?.cssRules ?? []
  } catch {
    // Another origin's sheet cannot be read.
    return []
  }
}

/** Gives a function that takes the sheet out again. */
export function addSheet(shown: Document, css: string): () => void {
  // A sheet can be adopted only by the document whose window made it.
  const sheet = new (shown.defaultView ?? window).CSSStyleSheet()
  sheet.replaceSync(css)
  shown.adoptedStyleSheets = [...shown.adoptedStyleSheets, sheet]
  return () => (shown.adoptedStyleSheets = shown.adoptedStyleSheets.filter((it) => it !== sheet))
}

/** Undefined for a selector that this browser keeps in a sheet but cannot query. */
export function unlessInvalid<Value>(query: () => Value): Value | undefined {
  try {
    return query()
  } catch (error) {
    if ((error as Error).name === 'SyntaxError') return undefined
    throw error
  }
}
