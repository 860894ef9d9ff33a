import { debugError } from '../../model/debug.ts'
import { isError } from '../../model/error.ts'

export function rulesOf(sheet: CSSStyleSheet | null | undefined): Iterable<CSSRule> {
  try {
    return sheet?.cssRules ?? []
  } catch (error) {
    // The rules of a cross-origin stylesheet cannot be read.
    debugError(error)
    return []
  }
}

/** Adds a stylesheet to a document. Returns a function that removes it. */
export function addSheet(doc: Document, css: string): () => void {
  // A document can adopt only a stylesheet that was constructed in its own window.
  const sheet = new (doc.defaultView ?? window).CSSStyleSheet()
  sheet.replaceSync(css)
  doc.adoptedStyleSheets = [...doc.adoptedStyleSheets, sheet]
  return () => (doc.adoptedStyleSheets = doc.adoptedStyleSheets.filter((it) => it !== sheet))
}

/** Runs a selector query, and returns undefined if the selector is invalid. Even one from a stylesheet can be. */
export function ignoreInvalidSelector<Value>(query: () => Value): Value | undefined {
  try {
    return query()
  } catch (error) {
    if (isError(error, 'SyntaxError')) return undefined
    throw error
  }
}
