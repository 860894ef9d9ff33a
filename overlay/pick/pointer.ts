import { ancestry } from '../page/dom-tree.ts'
import type { Point } from '../page/geometry.ts'
import {
  elementForTool,
  dragTo,
  subjectOfClick,
  subjectOfDrag,
  subjectOfSelection,
} from './gestures.ts'
import { elementAt } from './hit-test.ts'
import type { Picker } from './picker.ts'
import { hasUnsavedWork } from './picker-states.ts'

/** The pointer must move further than this to start a drag. Less is treated as a click. */
const DRAG_THRESHOLD_PX = 6

/** Adds a picked element to an existing note: a saved one, or the one being written. */
export type AddToNote = (element: Element) => void

/** Returns the element to drag: for an inline part such as an icon or a table cell, the list item around it. */
function draggableAncestorOf(element: Element): Element {
  const isItem = (it: Element): boolean =>
    [it.previousElementSibling, it.nextElementSibling].some(
      (other) => other?.localName === it.localName && other.className === it.className,
    )
  if (!/^(span|b|i|em|strong|svg|path|td)$/.test(element.localName)) return element
  const nearest = ancestry(element).slice(0, 5)
  return nearest.find((it) => it.localName !== 'td' && isItem(it)) ?? element
}

export function createPointerHandler(
  picker: Picker,
  choose: AddToNote,
): (event: PointerEvent, doc: Document) => void {
  let pressed: { at: Point; element: Element } | undefined

  function elementUnderPointer(event: PointerEvent, doc: Document, at: Point): Element | null {
    const state = picker.get()
    const tool = state.name === 'idle' ? 'element' : state.tool
    // Trust the event's target only for a mouse: touch events keep targeting the element that was first touched.
    const [hit] = event.pointerType === 'mouse' ? event.composedPath() : []
    const element = elementAt(doc, at, hit as Element | undefined)
    return element && tool === 'move' ? draggableAncestorOf(element) : elementForTool(element, tool)
  }

  function move(event: PointerEvent, doc: Document, at: Point): void {
    const state = picker.get()
    if (state.name === 'dragging') {
      if (pressed && state.element.ownerDocument === doc)
        picker.enter(dragTo(state, at, event.shiftKey))
      return
    }
    if (state.name !== 'picking') return
    const canDrag =
      !state.link && ['element', 'area', 'move'].includes(state.tool) && event.buttons === 1
    const scrolls = event.pointerType === 'touch' && state.tool === 'element'
    const distance = pressed ? Math.hypot(at.x - pressed.at.x, at.y - pressed.at.y) : 0
    if (pressed && canDrag && !scrolls && distance > DRAG_THRESHOLD_PX) {
      const start = { tool: state.tool, element: pressed.element, from: pressed.at }
      return picker.enter(dragTo(start, at, event.shiftKey))
    }
    const hovered = elementUnderPointer(event, doc, at)
    if (hovered !== state.hovered) picker.enter({ ...state, hovered })
  }

  function release(event: PointerEvent, doc: Document, element: Element): void {
    const state = picker.get()
    if (state.name === 'idle') return
    if (state.name === 'dragging') return picker.write(subjectOfDrag(state))
    const more = event.ctrlKey || event.metaKey || (state.name === 'writing' && state.adding)
    // A stray click must not move a half-written note to another element.
    if (state.name === 'writing' && !more && hasUnsavedWork(state)) return
    if (more || (state.name === 'picking' && state.link)) return choose(element)
    const selected = state.tool === 'text' ? subjectOfSelection(doc) : null
    picker.write(selected ?? subjectOfClick(element, state.tool))
  }

  // Use pointer events and not `click`, which a disabled control never fires.
  return (event, doc) => {
    const at = { x: event.clientX, y: event.clientY }
    if (event.type === 'pointermove') {
      move(event, doc, at)
    } else if (event.type === 'pointerdown') {
      const state = picker.get()
      // Prefer the highlighted element if the arrow keys moved it to an ancestor of the one under the pointer.
      const hovered =
        state.name === 'picking' && event.pointerType === 'mouse' ? state.hovered : null
      const under = elementUnderPointer(event, doc, at)
      const element = under && hovered && ancestry(under).includes(hovered) ? hovered : under
      pressed = element && event.button === 0 ? { at, element } : undefined
    } else if (event.type === 'pointerup' || event.type === 'pointercancel') {
      if (pressed && event.type === 'pointerup') release(event, doc, pressed.element)
      else if (picker.get().name === 'dragging') picker.back()
      pressed = undefined
    }
  }
}
