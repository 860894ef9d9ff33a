/** Finds the JSX element that a note points to, even if the file has been edited since the note was written. */
import type { Source } from '../../model/source.ts'
import { withoutSpace } from '../../model/text.ts'
import type { JsxPath } from './babel.ts'
import { sourceTextOf, scriptOf, type Script } from './parsed-scripts.ts'
import { tagOf } from './ast-queries.ts'

const compactSourceOf = (element: JsxPath): string => withoutSpace(sourceTextOf(element))
const compactOpeningTagOf = (element: JsxPath): string =>
  withoutSpace(sourceTextOf(element.get('openingElement')))
const tagNameOf = (element: JsxPath): string => sourceTextOf(tagOf(element))

const parentOf = (element: JsxPath): JsxPath | null =>
  element.findParent((it) => it.isJSXElement()) as JsxPath | null

/** Whether two JSX elements have the same source text, ignoring white space. */
export const hasSameSource = (a: JsxPath, b: JsxPath): boolean =>
  a === b || compactSourceOf(a) === compactSourceOf(b)

export function elementAt({ elements }: Script, source: Source): JsxPath | undefined {
  const { lineNumber, columnNumber } = source
  return elements.find(
    ({ node: { loc } }) => loc?.start.line === lineNumber && loc.start.column + 1 === columnNumber,
  )
}

/** Finds a JSX element in a file's new version by its tag and the text from `describe`, if unique in both versions. */
function matchByUniqueText(
  describe: (element: JsxPath) => string,
  element: JsxPath,
  newScript: Script,
): JsxPath | undefined {
  const [name, wanted] = [tagNameOf(element), describe(element)]
  const [before = [], after = []] = [scriptOf(element), newScript].map(({ elements }) =>
    elements.filter((it) => tagNameOf(it) === name && describe(it) === wanted),
  )
  return before.length === 1 && after.length === 1 ? after[0] : undefined
}

/** Matches a JSX element across two versions of a file by its index in its parent, if the sibling tags are equal. */
function matchByPosition(element: JsxPath, newScript: Script): JsxPath | undefined {
  const parent = parentOf(element)
  const newParent = parent && findInNewVersion(parent, newScript)
  if (parent && !newParent) return undefined
  const before = scriptOf(element).elements.filter((it) => parentOf(it) === parent)
  const after = newScript.elements.filter((it) => parentOf(it) === newParent)
  if (before.map(tagNameOf).join() !== after.map(tagNameOf).join()) return undefined
  // If the siblings were reordered, the same index no longer identifies the same element.
  const hasMoved = (it: JsxPath, index: number): boolean =>
    !hasSameSource(it, after[index] ?? it) && after.some((other) => hasSameSource(it, other))
  return before.some(hasMoved) ? undefined : after[before.indexOf(element)]
}

/** Finds an old version's JSX element in the current file. Returns undefined if it is gone or ambiguous. */
export function findInNewVersion(element: JsxPath, newScript: Script): JsxPath | undefined {
  if (scriptOf(element) === newScript) return element
  return (
    matchByUniqueText(compactSourceOf, element, newScript) ??
    matchByPosition(element, newScript) ??
    matchByUniqueText(compactOpeningTagOf, element, newScript)
  )
}
