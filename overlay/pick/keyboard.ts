import { SECTION } from '../capture/element-details.ts'
import { centreOf, isRendered, rectOf, viewportOf, type Point } from '../page/geometry.ts'
import type { AnnotatedPage } from '../page/annotated-page.ts'
import { dragTo, subjectOfClick, subjectOfDrag } from './gestures.ts'
import { elementAt, neighbourOf } from './hit-test.ts'
import type { Picker } from './picker.ts'
import type { AddToNote } from './pointer.ts'
import {
  hasUnsavedWork,
  TOOLS,
  type Dragging,
  type Picking,
  type Writing,
} from './picker-states.ts'

const STEP_PX = 16
const ARROWS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
}

/** Handles a key in one picker state, and returns whether it was used. `control` is the focused overlay control. */
type KeyHandler<State> = (state: State, event: KeyboardEvent, control?: HTMLElement) => boolean

export function createKeyHandler(
  picker: Picker,
  annotatedPage: AnnotatedPage,
  choose: AddToNote,
): (event: KeyboardEvent, control: HTMLElement | undefined) => boolean {
  function next({ hovered, tool }: Picking, key: string): Element | null {
    const doc = annotatedPage.document()
    if (!doc) return null
    if (tool === 'section') {
      const sections = [...doc.querySelectorAll(SECTION)].filter(isRendered)
      const step = /Right|Down/.test(key) ? 1 : -1
      return sections.at((hovered ? sections.indexOf(hovered) + step : 0) % sections.length) ?? null
    }
    if (hovered) return neighbourOf(hovered, key)
    const focused = doc.activeElement
    return focused && focused !== doc.body && !focused.shadowRoot
      ? focused
      : elementAt(doc, centreOf(viewportOf(doc)))
  }

  function startDrag({ tool }: Picking, element: Element): void {
    const box = rectOf(element)
    const to = tool === 'move' ? centreOf(box) : { x: box.x + box.width, y: box.y + box.height }
    picker.enter(dragTo({ tool, element, from: tool === 'move' ? to : box }, to))
  }

  const picking: KeyHandler<Picking> = (state, { key }, control) => {
    if (control?.matches('textarea,input,select,[data-own-keys]')) return false
    const tool = /^\d$/.test(key) && !state.link ? TOOLS[Number(key) - 1] : undefined
    if (tool) {
      picker.enter({ ...state, tool })
    } else if (key in ARROWS) {
      control?.blur()
      const hovered = next(state, key)
      if (hovered && annotatedPage.includes(hovered.ownerDocument)) {
        hovered.scrollIntoView({ block: 'nearest', inline: 'nearest' })
        picker.enter({ ...state, hovered })
      }
    } else if (/^(Delete|Backspace)$/.test(key) && !control && state.hovered && !state.link) {
      picker.write({ elements: [state.hovered], gesture: { kind: 'remove' } })
    } else if (key === 'Enter' && !control && state.hovered) {
      if (state.link) choose(state.hovered)
      else if (state.tool === 'area' || state.tool === 'move') startDrag(state, state.hovered)
      else picker.write(subjectOfClick(state.hovered, state.tool))
    } else {
      return false
    }
    return true
  }

  /** In a drag, arrows move an element past a sibling or resize a drawn rectangle. With Shift, they nudge either. */
  const dragging: KeyHandler<Dragging> = (state, { key, shiftKey }) => {
    const [x, y] = ARROWS[key] ?? []
    if (key === 'Enter') picker.write(subjectOfDrag(state))
    if (x === undefined || y === undefined) return key === 'Enter'
    const step = (point: Point): Point => ({ x: point.x + x * STEP_PX, y: point.y + y * STEP_PX })
    if (state.drop && !shiftKey) {
      const sibling = state.drop.parent.children[state.drop.index + x + y]
      if (sibling) picker.enter(dragTo(state, centreOf(rectOf(sibling))))
    } else {
      const from = shiftKey && !state.drop ? step(state.from) : state.from
      picker.enter(dragTo({ ...state, from }, step(state.to), true))
    }
    return true
  }

  /** While the note is empty, an arrow key picks a neighbouring element instead or, with Shift, in addition. */
  const writing: KeyHandler<Writing> = (state, { key, shiftKey, metaKey, repeat }, control) => {
    const { draft, elements } = state
    const last = elements.at(-1)
    if (!last || hasUnsavedWork(state) || draft.gesture || control?.localName !== 'textarea')
      return false
    const isDelete = key === 'Delete' || (key === 'Backspace' && metaKey)
    // Ignore key repeat: holding Delete to clear the note's text must not go on to remove the element.
    if (isDelete && !repeat && elements.length === 1) {
      picker.edit({ gesture: { kind: 'remove' } })
      return true
    }
    if (!(key in ARROWS)) return false
    const neighbour = neighbourOf(last, key)
    if (neighbour && annotatedPage.includes(neighbour.ownerDocument)) {
      if (shiftKey) picker.toggleElement(neighbour)
      else picker.write({ elements: [neighbour] })
    }
    return true
  }

  return (event, control) => {
    const state = picker.get()
    if (state.name === 'idle' || event.isComposing) return false
    if (event.key === 'Escape' && !control?.closest('[data-own-escape]')) {
      picker.back()
      return true
    }
    if (state.name === 'picking') return picking(state, event, control)
    if (state.name === 'dragging') return dragging(state, event, control)
    return writing(state, event, control)
  }
}
