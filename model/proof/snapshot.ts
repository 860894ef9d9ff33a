import type { Click } from '../annotation.ts'
import type { ChangeGesture } from '../gesture.ts'
import type { Source } from '../source.ts'
import type { Target } from '../target.ts'

/** One element of a page. A snapshot has them in document order, the root first. */
export type PageNode = {
  /** An index, or -1 for the root. */
  parent: number
  tag: string
  /** Its `id` and classes, which help to find it again and are no change in themselves. */
  marks: string[]
  /** Its own text, without that of the elements in it. */
  text: string
  /** The attributes that a person or a screen reader would notice. */
  attributes: Record<string, string>
  /** A few computed styles. */
  look: Record<string, string>
  /** In the page, not the viewport. Null where it is not rendered. */
  box: [x: number, y: number, width: number, height: number] | null
}

/** What is read of annotated elements alone, and of what is inside and just around them. */
export type CloseUp = { styles: Record<string, string>; contrast: number | null }

/** What a page changes by itself as time passes: an element's text, its children, or anything about it. */
export type Restless = [index: number, aspect: 'text' | 'children' | 'all'][]

/** The script that proof puts into a page. Indexes are those of its last snapshot. */
export type Probe = {
  /** How long the page's DOM has been still, once the work that it has queued is done. */
  stillFor: () => Promise<number>
  /** Where to click to repeat a click, or null. */
  aim: (click: Click) => { x: number; y: number } | null
  /** Changes when elements come, go, show or hide. */
  outline: () => string
  snapshot: () => PageNode[]
  locate: (target: Target) => number | null
  closeUps: (indexes: number[]) => Record<number, CloseUp>
  sources: (indexes: number[]) => Record<number, Source | null>
  /** What is wrong with an element's text or style, if it is not as the gesture asked. */
  checkGesture: (index: number | null, gesture: ChangeGesture) => string | null
  /** Scrolls an element into view, and gives its box in the viewport. */
  reveal: (index: number) => { x: number; y: number; width: number; height: number } | null
  /** Lets time pass, and gives what the page then changes. It spoils the page for further looks. */
  restless: () => Promise<Restless>
}
