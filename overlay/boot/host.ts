import styles from './host.css'

export type Host = {
  element: HTMLElement
  root: ShadowRoot
  /** Adds CSS to the shadow root as an adopted sheet, which needs no `style-src` in the page's security policy. */
  addStyles(css: string): void
  /** Attaches the overlay in the browser's top layer. The default parent is `<html>`, because apps replace `<body>`. */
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
