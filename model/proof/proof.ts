import type { Source } from '../source.ts'

export type Difference = {
  /** The label of the descendant that differs, or an empty string for the annotated element itself. */
  where: string
  /** `text`, `size`, `position`, `contrast`, `added`, `removed`, `moved`, a CSS property or an `[attribute]`. */
  what: string
  before: string
  after: string
}

/** The differences in one annotated element, or in the whole page if the note has no element. */
export type ElementProof = {
  label: string
  differences: Difference[]
  /** The file names of the before and after screenshots, among the run's pictures. */
  pictures: { before: string; after: string } | null
}

export type OtherChange = { label: string; source: Source | null; differences: Difference[] }

export type CheckProof = {
  name: string
  status: 'passed' | 'failed' | 'failed-before'
  /** For a failed check, the output lines that show the failure. */
  output: string
}

/** The evidence collected after a task. It reports what changed, and leaves judging the result to the user. */
export type Proof = {
  verdict: 'changed' | 'unchanged' | 'broken' | 'unverified'
  /** Why proof found the page `broken` or left it `unverified`. With another verdict, a caveat. */
  reason: string | null
  checks: CheckProof[]
  elements: ElementProof[]
  /** The first few elements that changed without being annotated. `otherCount` is their total number. */
  others: OtherChange[]
  otherCount: number
  /** The console errors that the page did not have before the change. */
  consoleErrors: string[]
  /** The seconds that proof spent in the browser, excluding the project's check commands, such as its tests. */
  seconds: number
}

export type PageProof = Omit<Proof, 'checks'>

export function unverified(reason: string): PageProof {
  return {
    verdict: 'unverified',
    reason,
    elements: [],
    others: [],
    otherCount: 0,
    consoleErrors: [],
    seconds: 0,
  }
}

export const NO_PAGE = 'The note is about no page, so there was nothing to look at.'
