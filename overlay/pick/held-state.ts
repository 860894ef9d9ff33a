const LEAVING = /^(pointer|mouse)(out|leave)$/

/** What the app believes from before picking: where the focus is, and what the pointer is over. */
export type HeldState = {
  /** Takes an event that the app did not get. */
  note: (event: Event) => void
  /** Puts the focus back, and tells the app of the elements that the pointer has left since. */
  release: () => void
}

export function holdState(): HeldState {
  let focused: HTMLElement | undefined
  const leaving: { type: string; bubbles: boolean; target: Element }[] = []
  return {
    note({ type, bubbles, target: given }) {
      const target = given as HTMLElement
      if (type === 'focusout') focused ??= target
      if (!LEAVING.test(type) || !target.hasAttribute?.('data-pinloop-hover')) return
      if (!leaving.some((it) => it.type === type && it.target === target))
        leaving.push({ type, bubbles, target })
    },
    release() {
      focused?.focus({ preventScroll: true })
      focused = undefined
      for (const { type, bubbles, target } of leaving.splice(0)) {
        const hovered = [...target.ownerDocument.querySelectorAll(':hover')]
        if (hovered.includes(target)) continue
        target.dispatchEvent(
          new PointerEvent(type, {
            bubbles,
            relatedTarget: hovered.at(-1) ?? null,
            pointerType: 'mouse',
          }),
        )
      }
    },
  }
}
