import { isChangeGesture } from '../../model/annotations/gesture-title.ts'
import type { Gesture } from '../../model/annotations/gesture.ts'
import type { Point } from '../page/geometry.ts'
import type { Submission } from '../sync/backend.ts'
import type { Drop } from './drag-and-drop.ts'

export const TOOLS = ['element', 'text', 'area', 'move', 'retext', 'section'] as const
export type Tool = (typeof TOOLS)[number]

/** The saved annotation that gets the next picked element: as an extra target, or in place of a missing one. */
export type Link = { id: string; replace: boolean }

export type Picking = {
  name: 'picking'
  tool: Tool
  hovered: Element | null
  link?: Link | undefined
}

/** The picker's state during a drag. The points are in the viewport of the element's own document. */
export type Dragging = {
  name: 'dragging'
  tool: Tool
  element: Element
  from: Point
  to: Point
  drop: Drop | null
}

export type Writing = {
  name: 'writing'
  tool: Tool
  draft: Submission
  /** The element of each of the draft's targets. Null after a reload, until the element is found again. */
  elements: (Element | null)[]
  /** True if the next click adds an element to the note. It replaces Ctrl+click on devices without a keyboard. */
  adding: boolean
  /** True if the user drew on the screenshot or pasted a picture. */
  hasOwnPicture?: boolean
  drop: Drop | null
  /** Other elements whose text or style is written in the same place as the one being edited. */
  others?: Element[]
}

export type PickerState = { name: 'idle' } | Picking | Dragging | Writing

/** What a note is about: its elements or, if there are none, the page or the whole project. */
export type Subject = { elements: Element[]; gesture?: Gesture; drop?: Drop; project?: boolean }

/** Whether a gesture asks for a change by itself. A text edit counts only once the text differs from the original. */
export function requestsChange(gesture: Gesture | null): boolean {
  return isChangeGesture(gesture) && (gesture.kind !== 'retext' || gesture.after !== gesture.before)
}

/** Whether discarding a draft note would lose the user's text, edit or picture. */
export function hasUnsavedWork({ draft, hasOwnPicture = false }: Writing): boolean {
  return draft.note.trim() !== '' || requestsChange(draft.gesture) || hasOwnPicture
}
