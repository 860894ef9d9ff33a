import { isChange } from '../../model/gesture-title.ts'
import type { Gesture } from '../../model/gesture.ts'
import type { Point } from '../page/geometry.ts'
import type { Submission } from '../sync/backend.ts'
import type { Drop } from './drop.ts'

export const TOOLS = ['element', 'text', 'area', 'move', 'retext', 'section'] as const
export type Tool = (typeof TOOLS)[number]

/** The next pick goes to a saved note: as one more element, or in place of the lost ones. */
export type Link = { id: string; replace: boolean }

export type Idle = { name: 'idle' }
export type Picking = {
  name: 'picking'
  tool: Tool
  hovered: Element | null
  link?: Link | undefined
}

/** The points are in the viewport of the element's own document. */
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
  /** One for each target. Null after a reload, until it is found again. */
  elements: (Element | null)[]
  /** Set while the next click adds an element, for those who have no Ctrl key. */
  adding: boolean
  /** The person drew on the screenshot, or pasted a picture. */
  hasOwnPicture?: boolean
  drop: Drop | null
  /** The other elements that share the origin of what is being changed. */
  others?: Element[]
}

export type PickerState = Idle | Picking | Dragging | Writing

/** What was pointed at: elements, or with none the page or the whole project. */
export type Subject = { elements: Element[]; gesture?: Gesture; drop?: Drop; project?: boolean }

/** A text that is being edited says nothing until it differs. */
export function saysWhatToChange(gesture: Gesture | null): boolean {
  return isChange(gesture) && (gesture.kind !== 'retext' || gesture.after !== gesture.before)
}

/** Whether giving the draft up would lose anything that the person made. */
export function hasWork({ draft: { note, gesture }, hasOwnPicture = false }: Writing): boolean {
  return note.trim() !== '' || saysWhatToChange(gesture) || hasOwnPicture
}
