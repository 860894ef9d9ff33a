import type { Parts } from '../state/parts.ts'
import { OVERLAY_TAG } from '../page/iframes.ts'
import { ancestry } from '../page/dom-tree.ts'

/**
 * Finds the topmost modal dialog or popover. The overlay must be inside it to be usable: a modal makes the rest of the
 * page inert, and a popover closes at a click outside.
 */
function topmostDialogOrPopover(): Element | undefined {
  let focused = document.activeElement
  while (focused?.shadowRoot?.activeElement && focused.localName !== OVERLAY_TAG)
    focused = focused.shadowRoot.activeElement
  // Prefer the modal dialog that contains the focus: of several, only the topmost can have it.
  const ancestors = focused ? ancestry(focused) : []
  const modal =
    ancestors.find((it) => it.matches('dialog:modal')) ??
    [...document.querySelectorAll('dialog:modal')].at(-1)
  const popovers = (modal ?? document).querySelectorAll(':popover-open:not([popover=manual])')
  return [...popovers].at(-1) ?? modal
}

/**
 * Reattaches the overlay if the app removes it, and moves it into the topmost dialog or popover. An extra child there
 * affects the app's `:last-child` rules, so it moves in only while it is in use.
 */
export function stayOnTop({ host, signal, picker, view, tracker }: Parts): void {
  const isInUse = (): boolean =>
    picker.get().name !== 'idle' ||
    Object.values(view.get()).some(Boolean) ||
    tracker.pins.get().length > 0
  let wasInUse = false

  function reattach(): void {
    wasInUse = isInUse()
    const parent = (wasInUse && topmostDialogOrPopover()) || document.documentElement
    if (signal.aborted || parent === host.element.parentNode) return
    const focused = host.root.activeElement as HTMLElement | null
    host.attachTo(parent)
    focused?.focus()
  }
  const observer = new MutationObserver((changes) => {
    if (!host.element.isConnected || changes.some(({ attributeName }) => attributeName)) reattach()
  })
  observer.observe(document, { subtree: true, childList: true, attributeFilter: ['open'] })
  signal.addEventListener('abort', () => observer.disconnect())
  addEventListener('toggle', reattach, { capture: true, signal })
  for (const { subscribe } of [picker, view, tracker.pins])
    subscribe(() => isInUse() !== wasInUse && reattach())
  reattach()
}
