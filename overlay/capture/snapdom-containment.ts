/**
 * SnapDOM, the screenshot library, leaves listeners, observers and an iframe in the page to speed up its next capture.
 * The build routes its listeners and observers through this module, so that all of it can be removed.
 */
const undos: (() => void)[] = []
let captures = 0

export function listen(
  target: EventTarget | undefined,
  ...args: Parameters<EventTarget['addEventListener']>
): void {
  target?.addEventListener(...args)
  undos.push(() => target?.removeEventListener(...args))
}

export class TrackedObserver extends MutationObserver {
  override observe(target: Node, options?: MutationObserverInit): void {
    super.observe(target, options)
    undos.push(() => this.disconnect())
  }
}

export async function withSnapdomCleanup<Value>(capture: () => Promise<Value>): Promise<Value> {
  captures += 1
  try {
    return await capture()
  } finally {
    captures -= 1
    if (captures === 0) {
      for (const undo of undos.splice(0)) undo()
      for (const leftover of document.querySelectorAll('[data-snapdom-internal]')) leftover.remove()
    }
  }
}
