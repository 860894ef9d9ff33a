export const OVERLAY_TAG = 'pinloop-overlay'

/** The document of a same-origin frame, and null for any other element. */
export function documentIn(element: Element): Document | null {
  return (element as Partial<HTMLIFrameElement>).contentDocument ?? null
}

/** The frame that shows a document, unless that is the overlay's own document. */
export function frameOf(shown: Document): Element | null {
  return shown === document ? null : (shown.defaultView?.frameElement ?? null)
}

/** A document and those of the same-origin frames in it, at any depth. */
export function documentsFrom(outer: Document): Document[] {
  return [
    outer,
    ...[...outer.querySelectorAll('iframe')]
      .flatMap((frame) => documentIn(frame) ?? [])
      .flatMap(documentsFrom),
  ]
}

/** An element's children, also those in its shadow root, but not the overlay. */
export function childrenOf(element: Element): Element[] {
  return [...(element.shadowRoot?.children ?? []), ...element.children].filter(
    ({ localName }) => localName !== OVERLAY_TAG,
  )
}

/** Each element has the window of its own frame. */
export function styleOf(element: Element): CSSStyleDeclaration {
  return (element.ownerDocument.defaultView ?? window).getComputedStyle(element)
}
