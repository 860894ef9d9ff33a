import styles from './host.css'

export type Host = {
  element: HTMLElement
  root: ShadowRoot
  /** Adopted sheets need no `style-src` in the page's Content-Security-Policy. */
  addStyles(css: string): void
  /** Puts the overlay in the page, in front of everything that is open. */
  raise(): void
}

/** Outside `<body>`, which apps replace and transform. A modal dialog makes all but its own inert. */
function placeFor(): Element {
  return [...document.querySelectorAll('dialog:modal')].at(-1) ?? document.documentElement
}

export function createHost(): Host {
  const element = document.createElement('pinloop-overlay')
  element.popover = 'manual'
  const root = element.attachShadow({ mode: 'open' })
  const addStyles = (css: string): void => {
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(css)
    root.adoptedStyleSheets.push(sheet)
  }
  addStyles(styles)

  const raise = (): void => {
    const place = placeFor()
    if (element.parentNode !== place) place.append(element)
    element.hidePopover()
    element.showPopover()
  }
  return { element, root, addStyles, raise }
}

/** Follows modal dialogs as they open and close, and comes back when the app removes it. */
export function keepInPage(host: Host): void {
  host.raise()
  new MutationObserver((changes) => {
    const dialogChanged = changes.some(
      ({ type, target }) => type === 'attributes' && target.nodeName === 'DIALOG',
    )
    if (dialogChanged || !host.element.isConnected) host.raise()
  }).observe(document, { subtree: true, childList: true, attributeFilter: ['open'] })
}
