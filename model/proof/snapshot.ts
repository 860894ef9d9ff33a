import type { Click } from '../annotations/annotation.ts'
import type { ChangeGesture } from '../annotations/gesture.ts'
import type { Source } from '../source.ts'
import type { Target } from '../annotations/target.ts'

/** One element in a snapshot of a page. A snapshot lists its elements in document order, the root first. */
export type PageNode = {
  /** The index of the parent element in the snapshot, or -1 for the root. */
  parent: number
  tag: string
  /** The element's `id` and classes. They help to find it after a change, but proof reports no difference in them. */
  marks: string[]
  /** The element's own text, without the text of its child elements. */
  text: string
  /** The attributes that a person or a screen reader would notice. */
  attributes: Record<string, string>
  /** A few of the element's computed styles. */
  look: Record<string, string>
  /** The element's box relative to the page (not the viewport), or null if it is not rendered. */
  box: [x: number, y: number, width: number, height: number] | null
}

/** An element's full styles and contrast, captured only for annotated elements and those in or next to them. */
export type CloseUp = { styles: Record<string, string>; contrast: number | null }

/** The parts of a page that change by themselves over time: an element's text, its children, or all of it. */
export type UnstableParts = [index: number, aspect: 'text' | 'children' | 'all'][]

/** The API of the script that proof injects into a page. Element indexes refer to its latest snapshot. */
export type Probe = {
  /** Waits for the page's queued work, then returns how long the DOM has been unchanged. */
  idleTime: () => Promise<number>
  /** Returns the point at which to replay a recorded click, or null if its element is not found. */
  clickPoint: (click: Click) => { x: number; y: number } | null
  /** Returns a fingerprint of the page that changes when elements are added, removed, shown or hidden. */
  fingerprint: () => string
  snapshot: () => PageNode[]
  locate: (target: Target) => number | null
  closeUps: (indexes: number[]) => Record<number, CloseUp>
  sources: (indexes: number[]) => Record<number, Source | null>
  /** Returns a description of the problem if an element's text or style is not what the gesture asked for. */
  checkGesture: (index: number | null, gesture: ChangeGesture) => string | null
  /** Scrolls an element into view, and returns its box in the viewport. */
  reveal: (index: number) => { x: number; y: number; width: number; height: number } | null
  /** Lets time pass and returns what the page changed by itself. The page cannot be captured again afterwards. */
  findUnstable: () => Promise<UnstableParts>
}
