import type { Source } from '../source.ts'

export type Difference = {
  /** Empty for the annotated element itself, else the element inside it. */
  where: string
  /** `text`, `size`, `position`, `contrast`, a CSS property, an attribute as `[name]`, or `added`, `removed`, `moved`. */
  what: string
  before: string
  after: string
}

/** One annotated element, or the whole page for a note that has none. */
export type ElementProof = {
  label: string
  differences: Difference[]
  /** File names of the run's pictures. */
  pictures: { before: string; after: string } | null
}

export type OtherChange = { label: string; source: Source | null; differences: Difference[] }

export type CheckProof = {
  name: string
  status: 'passed' | 'failed' | 'failed-before'
  /** For a failure, the lines that show it. */
  output: string
}

/** What was seen. Whether the person likes it is theirs to say. */
export type Proof = {
  verdict: 'changed' | 'unchanged' | 'broken' | 'unverified'
  /** Why it is broken or unverified, or what else should be known. */
  reason: string | null
  checks: CheckProof[]
  elements: ElementProof[]
  /** The first of the other elements on the page that changed, and how many did. */
  others: OtherChange[]
  otherCount: number
  /** Those that the page did not have before. */
  consoleErrors: string[]
  /** The browser's part. */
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
