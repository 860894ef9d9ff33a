/** Turns clicks, selections and drags into a note's elements and gesture. Shared by pointer and keyboard input. */
import { quoteOf } from '../anchor/text-quote.ts'
import { SECTION } from '../capture/element-details.ts'
import { textOf } from '../page/text-and-html.ts'
import { centreOf, contains, rectOf, boundingBoxOf, type Point } from '../page/geometry.ts'
import { ancestry } from '../page/dom-tree.ts'
import { dropAt, moveGesture } from './drag-and-drop.ts'
import { elementAt } from './hit-test.ts'
import type { Dragging, Subject, Tool } from './picker-states.ts'

/** Returns the element that a tool picks: the enclosing section for the section tool, otherwise the element itself. */
export function elementForTool(element: Element | null, tool: Tool): Element | null {
  if (!element || tool !== 'section') return element
  return ancestry(element).find((it) => it.matches(SECTION)) ?? null
}

export function subjectOfClick(element: Element, tool: Tool): Subject {
  const elements = [element]
  const text = tool === 'retext' || tool === 'text' ? textOf(element, 2000) : ''
  if (!text) return { elements }
  if (tool === 'text') return { elements, gesture: { kind: 'text', quote: text, offset: 0 } }
  return { elements, gesture: { kind: 'retext', before: text, after: text } }
}

export function subjectOfSelection(doc: Document): Subject | null {
  const selection = doc.getSelection()
  if (!selection || selection.isCollapsed) return null
  const range = selection.getRangeAt(0)
  const container = range.commonAncestorContainer
  const element =
    container.nodeType === Node.ELEMENT_NODE ? (container as Element) : container.parentElement
  const gesture = element && quoteOf(element, range)
  return element && gesture ? { elements: [element], gesture } : null
}

type DragStart = Pick<Dragging, 'tool' | 'element' | 'from'>

export function dragTo(drag: DragStart, to: Point, shiftOnly = false): Dragging {
  const drop = drag.tool === 'move' ? dropAt(drag.element, drag.from, to, shiftOnly) : null
  return { ...drag, name: 'dragging', to, drop }
}

/** Attaches a drawn rectangle to the smallest element that contains all of it. */
function subjectOfArea({ element, from, to }: Dragging): Subject {
  const area = boundingBoxOf(from, to)
  const ancestors = ancestry(elementAt(element.ownerDocument, centreOf(area)) ?? element)
  const container =
    ancestors.find((it) => contains(rectOf(it), from) && contains(rectOf(it), to)) ??
    element.ownerDocument.body
  const box = rectOf(container)
  const share = (part: number, whole: number): number =>
    Math.round((part / (whole || 1)) * 1000) / 1000
  const [x, width] = [share(area.x - box.x, box.width), share(area.width, box.width)]
  const [y, height] = [share(area.y - box.y, box.height), share(area.height, box.height)]
  return { elements: [container], gesture: { kind: 'area', x, y, width, height } }
}

export function subjectOfDrag(drag: Dragging): Subject {
  const { element, drop } = drag
  if (!drop) return subjectOfArea(drag)
  return { elements: [element], gesture: moveGesture(element, drop), drop }
}
