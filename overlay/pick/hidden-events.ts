const LEAVING = /^(pointer|mouse)(out|leave)$/

/** Tracks the focus and hover changes that are hidden from the app while picking, to reconcile them afterwards. */
type HiddenEvents = {
  /** Records an event that was hidden from the app. */
  record: (event: Event) => void
  /** Restores the focus, and dispatches the missed leave events for elements that the pointer has left. */
  replay: () => void
}

export function trackHiddenEvents(): HiddenEvents {
  let focused: HTMLElement | undefined
  const leaving: { type: string; bubbles: boolean; target: Element }[] = []
  return {
    record({ type, bubbles, target: eventTarget }) {
      const target = eventTarget as HTMLElement
      if (type === 'focusout') focused ??= target
      if (!LEAVING.test(type) || !target.hasAttribute?.('data-pinloop-hover')) return
      if (!leaving.some((it) => it.type === type && it.target === target))
        leaving.push({ type, bubbles, target })
    },
    replay() {
      focused?.focus({ preventScroll: true })
      focused = undefined
      for (const { type, bubbles, target } of leaving.splice(0)) {
        const hovered = [...target.ownerDocument.querySelectorAll(':hover')]
        if (hovered.includes(target)) continue
        const init = { bubbles, relatedTarget: hovered.at(-1) ?? null, pointerType: 'mouse' }
        target.dispatchEvent(new PointerEvent(type, init))
      }
    },
  }
}
