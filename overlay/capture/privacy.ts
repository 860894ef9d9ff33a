import { ancestry } from '../page/tree.ts'

/** Marked as private, or typed into a rich text editor. */
export const PRIVATE = '[data-pinloop-private],[contenteditable]:not([contenteditable=false])'
/** What these hold is private, or typed by someone, or no text at all. */
export const SILENT = `${PRIVATE},textarea,script,style`

/** Also inside a frame that is. */
export function isPrivate(element: Element | null | undefined): boolean {
  if (!element) return false
  return (
    ancestry(element).some((it) => it.matches(PRIVATE)) ||
    isPrivate(element.ownerDocument.defaultView?.frameElement)
  )
}
