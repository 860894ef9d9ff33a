/** Decides which of a page's elements, if any, is the one that a note was left on. */
import type { Anchor } from './target.ts'

export type Traits = Anchor['traits']

/** An element as it is now. */
export type Candidate = {
  traits: Traits
  /** The text around it, at each level. The row that a note remembers may have gained a wrapper. */
  contexts: string[]
  /** The pieces of text in its row, where it is in a list. */
  marks?: string[]
}

/** Who an element is weighs more than how it looks, and that more than where it stands. */
const WEIGHTS: Record<string, number> = {
  id: 8,
  key: 8,
  text: 5,
  context: 5,
  mark: 5,
  label: 4,
  site: 3,
  calls: 3,
  owners: 2,
  classes: 2,
  place: 2,
  tag: 1,
  line: 1,
}
const IDENTIFYING = ['id', 'key', 'text', 'context', 'label', 'site', 'calls']

/** Below this share of its traits, an element is another one. */
const MINIMUM_LIKENESS = 0.38
export const MAX_RIVALS = 8

function has(candidate: Candidate, name: string, value: string | undefined): boolean {
  if (name === 'mark') return Boolean(value && candidate.marks?.includes(value))
  if (name === 'context') return !value || candidate.contexts.includes(value)
  return candidate.traits[name] === value
}

export const asCandidate = (traits: Traits): Candidate => ({
  traits,
  contexts: [traits.context ?? ''],
  marks: [traits.mark ?? ''],
})

/** The weighted share of the remembered traits that a candidate has. */
export function likeness(remembered: Traits, candidate: Candidate): number {
  let [found, total] = [0, 0]
  for (const [name, value] of Object.entries(remembered)) {
    total += WEIGHTS[name] ?? 0
    if (has(candidate, name, value)) found += WEIGHTS[name] ?? 0
  }
  return found / total
}

const isSame = (traits: Traits, candidate: Candidate): boolean =>
  IDENTIFYING.every((name) => has(candidate, name, traits[name]))

/** True where a candidate needs no comparing with others: it is unchanged, and had no twin. */
export function isCertain({ traits, rivals }: Anchor, candidate: Candidate): boolean {
  return isSame(traits, candidate) && !rivals.some((rival) => isSame(traits, asCandidate(rival)))
}

/** Another key is another record, unless all else is the same: some apps make keys up at each load. */
function isOtherRecord(traits: Traits, candidate: Candidate): boolean {
  const keeps = (name: string): boolean => has(candidate, name, traits[name])
  if (traits.key) return !keeps('key') && !(keeps('text') && keeps('context'))
  // With no key, a row is known by its words, or by standing between the same neighbours.
  return Boolean(traits.mark) && !['mark', 'context', 'place'].some(keeps)
}

/** In a list with no keys, one changed row is an edit. Where all the others are gone, it is another list. */
function listWasReplaced({ traits, rivals }: Anchor, candidates: Candidate[]): boolean {
  // A row's own words name it. Without any, its text has to.
  const name = traits.mark ? 'mark' : 'text'
  const others = rivals.filter(
    (it) => it.site === traits.site && it.calls === traits.calls && it[name] !== traits[name],
  )
  const remains = (known: Traits): boolean => candidates.some((it) => has(it, name, known[name]))
  const isUnchanged = candidates.some(
    (it) => has(it, 'text', traits.text) && has(it, 'context', traits.context),
  )
  return !traits.key && !traits.id && others.length > 0 && !isUnchanged && !others.some(remains)
}

/** Gives the one candidate that is more like the remembered element than like any of its rivals. */
export function bestMatch<Found extends Candidate>(
  anchor: Anchor,
  candidates: Found[],
): Found | null {
  if (listWasReplaced(anchor, candidates)) return null
  const { traits, rivals } = anchor
  // A look-alike that was too far down the list to be remembered is no more alike than the last that was.
  const last = rivals[MAX_RIVALS - 1]
  const floor = Math.max(MINIMUM_LIKENESS, last ? likeness(traits, asCandidate(last)) : 0)
  const [best, second] = candidates
    .map((candidate) => ({ candidate, score: likeness(traits, candidate) }))
    .filter(({ candidate, score }) => score > floor && !isOtherRecord(traits, candidate))
    .filter(({ candidate, score }) => rivals.every((rival) => likeness(rival, candidate) < score))
    .toSorted((a, b) => b.score - a.score)
  return best && best.score !== second?.score ? best.candidate : null
}
