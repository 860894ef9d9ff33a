import { ancestry } from './dom-tree.ts'

/** Matches elements that the app marks as private, and rich text editors, whose content a user typed. */
export const PRIVATE = '[data-pinloop-private],[contenteditable]:not([contenteditable=false])'
/** Matches elements whose text is never captured: it is private, typed by a user, or code. */
export const TEXT_EXCLUDED = `${PRIVATE},textarea,script,style`

/** Whether an element is private, is inside a private element, or is inside a private iframe. */
export function isPrivate(element: Element | null | undefined): boolean {
  if (!element) return false
  if (ancestry(element).some((it) => it.matches(PRIVATE))) return true
  return isPrivate(element.ownerDocument.defaultView?.frameElement)
}
