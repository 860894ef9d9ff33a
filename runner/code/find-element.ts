/** Finds the JSX element that a note points to, even if the file has been edited since the note was written. */
import type { Source } from '../../model/source.ts'
import { withoutSpace } from '../../model/text.ts'
import type { JsxPath } from './babel.ts'
import { sourceTextOf, type Script } from './scripts.ts'
import { tagOf } from './syntax.ts'

const wholeOf = (element: JsxPath): string => withoutSpace(sourceTextOf(element))
const openingOf = (element: JsxPath): string =>
  withoutSpace(sourceTextOf(element.get('openingElement')))
const tagNameOf = (element: JsxPath): string => sourceTextOf(tagOf(element))

const parentOf = (element: JsxPath): JsxPath | undefined =>
  (element.findParent((it) => it.isJSXElement()) as JsxPath | null) ?? undefined

/** Whether two JSX elements have the same source text, ignoring white space. */
export const isWrittenAlike = (a: JsxPath, b: JsxPath): boolean =>
  a === b || wholeOf(a) === wholeOf(b)

export function elementAt(
  script: Script,
  { lineNumber, columnNumber }: Source,
): JsxPath | undefined {
  return script.elements.find(
    ({ node: { loc } }) => loc?.start.line === lineNumber && loc.start.column + 1 === columnNumber,
  )
}

/** Matches a JSX element across two versions of a file by `describe`, if that value is unique in both versions. */
function onlyOneWith(
  describe: (element: JsxPath) => string,
  element: JsxPath,
  then: Script,
  now: Script,
): JsxPath | undefined {
  const [name, wanted] = [tagNameOf(element), describe(element)]
  const [before = [], after = []] = [then, now].map(({ elements }) =>
    elements.filter((it) => tagNameOf(it) === name && describe(it) === wanted),
  )
  return before.length === 1 && after.length === 1 ? after[0] : undefined
}

/** Matches a JSX element across two versions of a file by its index in its parent, if the sibling tags are equal. */
function inSamePlace(element: JsxPath, then: Script, now: Script): JsxPath | undefined {
  const parent = parentOf(element)
  const parentNow = parent && followElement(parent, then, now)
  if (parent && !parentNow) return undefined
  const before = then.elements.filter((it) => parentOf(it) === parent)
  const after = now.elements.filter((it) => parentOf(it) === parentNow)
  if (before.map(tagNameOf).join() !== after.map(tagNameOf).join()) return undefined
  // If the siblings were reordered, the same index no longer identifies the same element.
  const hasMoved = (it: JsxPath, index: number): boolean =>
    !isWrittenAlike(it, after[index] ?? it) && after.some((other) => isWrittenAlike(it, other))
  return before.some(hasMoved) ? undefined : after[before.indexOf(element)]
}

/** Finds an old version's JSX element in the current file. Returns undefined if it is gone or ambiguous. */
export function followElement(element: JsxPath, then: Script, now: Script): JsxPath | undefined {
  if (then === now) return element
  return (
    onlyOneWith(wholeOf, element, then, now) ??
    inSamePlace(element, then, now) ??
    onlyOneWith(openingOf, element, then, now)
  )
}
