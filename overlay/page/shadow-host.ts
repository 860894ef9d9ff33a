import styles from './shadow-host.css'

export type ShadowHost = {
  element: HTMLElement
  root: ShadowRoot
  /** Adds CSS to the shadow root as an adopted sheet, which needs no `style-src` in the page's security policy. */
  addStyles(css: string): void
  /** Attaches the overlay in the browser's top layer. The default parent is `<html>`, because apps replace `<body>`. */
  attachTo(parent?: Element): void
}

export function createShadowHost(): ShadowHost {
  const element = document.createElement('pinloop-overlay')
  element.popover = 'manual'
  const root = element.attachShadow({ mode: 'open' })
  function addStyles(css: string): void {
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(css)
    root.adoptedStyleSheets.push(sheet)
  }
  function attachTo(parent: Element = document.documentElement): void {
    parent.append(element)
    element.showPopover()
  }
  addStyles(styles)
  return { element, root, addStyles, attachTo }
}
