import styles from './host.css'

export type Host = {
  element: HTMLElement
  root: ShadowRoot
  /** Adopted sheets need no `style-src` in the page's Content-Security-Policy. */
  addStyles(css: string): void
  /** Puts the overlay in the page, in front of all else. By default outside `<body>`, which apps replace. */
  showIn(place?: Element): void
}

export function createHost(): Host {
  const element = document.createElement('pinloop-overlay')
  element.popover = 'manual'
  const root = element.attachShadow({ mode: 'open' })
  function addStyles(css: string): void {
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(css)
    root.adoptedStyleSheets.push(sheet)
  }
  function showIn(place: Element = document.documentElement): void {
    place.append(element)
    element.showPopover()
  }
  addStyles(styles)
  return { element, root, addStyles, showIn }
}
