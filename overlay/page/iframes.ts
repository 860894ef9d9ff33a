export const OVERLAY_TAG = 'pinloop-overlay'

/** Returns the document of a same-origin iframe, and null for any other element. */
export function documentIn(element: Element): Document | null {
  return (element as Partial<HTMLIFrameElement>).contentDocument ?? null
}

/** Returns the iframe element that contains a document, or null for the overlay's own document. */
export function frameOf(doc: Document): Element | null {
  return doc === document ? null : (doc.defaultView?.frameElement ?? null)
}

/** Returns a document and the documents of its same-origin iframes, at any depth. */
export function documentsFrom(outer: Document): Document[] {
  const inner = [...outer.querySelectorAll('iframe')].flatMap((frame) => documentIn(frame) ?? [])
  return [outer, ...inner.flatMap(documentsFrom)]
}

/** Returns an element's children, including those in its shadow root and excluding the overlay. */
export function childrenOf(element: Element): Element[] {
  const children = [...(element.shadowRoot?.children ?? []), ...element.children]
  return children.filter(({ localName }) => localName !== OVERLAY_TAG)
}

/** Returns an element's computed style from its own window, which may be an iframe's. */
export function styleOf(element: Element): CSSStyleDeclaration {
  return (element.ownerDocument.defaultView ?? window).getComputedStyle(element)
}
