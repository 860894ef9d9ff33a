import type { AnnotatedPage } from '../page/annotated-page.ts'
import type { BootContext } from '../page/boot-context.ts'
import { elementForTool } from './gestures.ts'
import { trackHiddenEvents } from './hidden-events.ts'
import { createKeyHandler } from './keyboard.ts'
import type { Picker } from './picker.ts'
import { createPointerHandler, type AddToNote } from './pointer.ts'

/** Events that would move the focus, select, activate or type. Not `touchstart`, so that a finger can still scroll. */
const PRESSING = /^(mouse(down|up)|touchend|dragstart|contextmenu|\w*click)$/
const EDITING = /^(beforeinput|paste|cut)$/

/** Dispatches a copy of an event that stays inside the overlay's shadow root and has no default action. */
function dispatchInOverlay(event: Event, target: EventTarget): void {
  const copy = new Event(event.type, { bubbles: event.bubbles, cancelable: event.cancelable })
  for (const key in event) if (!(key in copy)) Reflect.set(copy, key, Reflect.get(event, key))
  if (!target.dispatchEvent(copy)) event.preventDefault()
}

/**
 * Returns the handler that filters input events before the app. It hides the overlay's own events, and all events while
 * picking, so that the app's shortcuts, menus and focus traps do not react.
 */
export function guardEvents(
  { host, options }: BootContext,
  annotatedPage: AnnotatedPage,
  picker: Picker,
  choose: AddToNote,
): (event: Event) => void {
  const onPointer = createPointerHandler(picker, choose)
  const onKey = createKeyHandler(picker, annotatedPage, choose)
  /** The key whose `keydown` the overlay consumed. Its `keyup` is hidden from the app too. */
  let usedKey: string | undefined
  let lastKey = ''
  /** True if the current press began while picking. Its events, up to the `click`, are hidden from the app. */
  let ownsPress = false
  const hiddenEvents = trackHiddenEvents()
  let isReleasing = false

  picker.subscribe(() => {
    if (picker.get().name !== 'idle') return
    isReleasing = true
    hiddenEvents.replay()
    isReleasing = false
  })

  function handleKey(event: KeyboardEvent, control: HTMLElement | undefined): boolean {
    if (event.type === 'keydown') usedKey = onKey(event, control) ? event.key : undefined
    if (event.key !== usedKey) return false
    event.preventDefault()
    return true
  }

  function handleInPage(event: Event, doc: Document): void {
    const state = picker.get()
    const { type, target } = event
    hiddenEvents.record(event)
    const selects = state.name !== 'idle' && state.tool === 'text' && type === 'mousedown'
    if ((PRESSING.test(type) && !selects) || EDITING.test(type)) event.preventDefault()
    if (type.startsWith('pointer')) onPointer(event as PointerEvent, doc)
    // Move the picker's highlight to the element that Tab has focused.
    if (type === 'focusin' && state.name === 'picking' && lastKey === 'Tab') {
      picker.enter({ ...state, hovered: elementForTool(target as Element, state.tool) })
    }
  }

  return (event) => {
    const { type, target, relatedTarget } = event as FocusEvent
    const inOverlay = target === host.element
    const [inner] = event.composedPath()
    const { name } = picker.get()
    // An app with its own note form needs its events again once an element is picked.
    const isActive = name !== 'idle' && !(name === 'writing' && options().composer === false)
    const doc =
      (target as Partial<Node> | null)?.ownerDocument ??
      (target as Partial<Window> | null)?.document
    const inPage = !inOverlay && doc !== undefined && annotatedPage.includes(doc)

    if (type === 'keydown') lastKey = (event as KeyboardEvent).key
    if (type === 'pointerdown' || type === 'keydown')
      ownsPress = isActive && inPage && type === 'pointerdown'
    const isConsumed =
      type.startsWith('key') &&
      handleKey(event as KeyboardEvent, inOverlay ? (inner as HTMLElement) : undefined)
    // The app received the `keydown` of the hotkey's modifier, so it must receive the `keyup` too.
    const isModifierUp =
      type === 'keyup' && /^(Alt|Control|Meta|Shift)$/.test((event as KeyboardEvent).key)
    const isPageInput = inPage && !isModifierUp && (isActive || (ownsPress && PRESSING.test(type)))
    const isOwnFocusChange =
      /focus|blur/.test(type) && (isReleasing || relatedTarget === host.element)
    if (!isConsumed && !isPageInput && !inOverlay && !isOwnFocusChange) return

    event.stopImmediatePropagation()
    if (isConsumed) return
    if (isPageInput) handleInPage(event, doc)
    else if (inOverlay && name === 'dragging' && type.startsWith('pointer'))
      onPointer(event as PointerEvent, document)
    else if (inOverlay && inner && inner !== target) dispatchInOverlay(event, inner)
  }
}
