import type { Shell } from '../boot/stub.ts'

/** A modal dialog makes everything outside it inert, and a popover closes at a click outside it. */
const TOP_LAYER = 'dialog:modal, :popover-open:not([popover=manual])'

/** Keeps the overlay inside the topmost dialog or popover, and brings it back when the app removes it. */
export function stayOnTop({ host, signal }: Shell): void {
  function raise(): void {
    const focused = host.root.activeElement as HTMLElement | null
    host.showIn([...document.querySelectorAll(TOP_LAYER)].at(-1))
    focused?.focus()
  }
  const observer = new MutationObserver((changes) => {
    if (
      !host.element.isConnected ||
      changes.some(({ attributeName, target }) => attributeName && target.nodeName === 'DIALOG')
    )
      raise()
  })
  observer.observe(document, { subtree: true, childList: true, attributeFilter: ['open'] })
  signal.addEventListener('abort', () => observer.disconnect())
  addEventListener(
    'toggle',
    ({ target }) => target !== host.element && (target as HTMLElement).popover && raise(),
    { capture: true, signal },
  )
  raise()
}
