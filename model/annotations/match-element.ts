/** Decides which of a page's elements, if any, is the one that a note was left on. */
import type { Anchor } from './target.ts'

export type Traits = Anchor['traits']

/** An element of the current page that might be the annotated one. */
export type Candidate = {
  traits: Traits
  /** The text around the element at each ancestor level, since its row may have gained a wrapper element. */
  contexts: string[]
  /** If the element is in a list, the pieces of text in its row. */
  marks?: string[]
}

/** The weight of each trait in matching. Identity (id, key, text) counts more than appearance or position. */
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

/** A candidate with less than this weighted share of the annotated element's traits is never a match. */
const MINIMUM_SIMILARITY = 0.38
export const MAX_RIVALS = 8

function hasTrait(candidate: Candidate, name: string, value: string | undefined): boolean {
  if (name === 'mark') return Boolean(value && candidate.marks?.includes(value))
  if (name === 'context') return !value || candidate.contexts.includes(value)
  return candidate.traits[name] === value
}

export const asCandidate = (traits: Traits): Candidate => ({
  traits,
  contexts: [traits.context ?? ''],
  marks: [traits.mark ?? ''],
})

/** Returns the weighted share (0 to 1) of the annotated element's saved traits that a candidate has. */
export function traitSimilarity(saved: Traits, candidate: Candidate): number {
  let [found, total] = [0, 0]
  for (const [name, value] of Object.entries(saved)) {
    total += WEIGHTS[name] ?? 0
    if (hasTrait(candidate, name, value)) found += WEIGHTS[name] ?? 0
  }
  return found / total
}

const isSame = (traits: Traits, candidate: Candidate): boolean =>
  IDENTIFYING.every((name) => hasTrait(candidate, name, traits[name]))

/** Whether a candidate matches without comparing others: its traits are unchanged, and no other element had them. */
export function isCertain({ traits, rivals }: Anchor, candidate: Candidate): boolean {
  return isSame(traits, candidate) && !rivals.some((rival) => isSame(traits, asCandidate(rival)))
}

/**
 * Whether a candidate shows a different data record. A different React key means so, unless the text and context are
 * unchanged, because some apps generate new keys on each load.
 */
function isOtherRecord(traits: Traits, candidate: Candidate): boolean {
  const hasSame = (name: string): boolean => hasTrait(candidate, name, traits[name])
  if (traits.key) return !hasSame('key') && !(hasSame('text') && hasSame('context'))
  // Without a React key, a list row is identified by its text, its surrounding text or its position.
  return Boolean(traits.mark) && !['mark', 'context', 'place'].some(hasSame)
}

/**
 * Detects that a list without React keys shows different data: the annotated row changed, and all its former neighbours
 * are gone too. If only that row changed, it was just edited.
 */
function listWasReplaced({ traits, rivals }: Anchor, candidates: Candidate[]): boolean {
  // Identify rows by their distinctive text (`mark`) if there is one, otherwise by the element's own text.
  const name = traits.mark ? 'mark' : 'text'
  const others = rivals.filter(
    (it) => it.site === traits.site && it.calls === traits.calls && it[name] !== traits[name],
  )
  const remains = (known: Traits): boolean =>
    candidates.some((it) => hasTrait(it, name, known[name]))
  const isUnchanged = candidates.some(
    (it) => hasTrait(it, 'text', traits.text) && hasTrait(it, 'context', traits.context),
  )
  return !traits.key && !traits.id && others.length > 0 && !isUnchanged && !others.some(remains)
}

/**
 * Returns the best candidate that resembles the annotated element more than it resembles any of that element's saved
 * look-alikes (`rivals`). Returns null if there is none, or on a tie.
 */
export function bestMatch<Found extends Candidate>(
  anchor: Anchor,
  candidates: Found[],
): Found | null {
  if (listWasReplaced(anchor, candidates)) return null
  const { traits, rivals } = anchor
  // Only the closest look-alikes were saved. Any other scores at most as high as the last saved one, so a match must
  // beat that score.
  const last = rivals[MAX_RIVALS - 1]
  const floor = Math.max(MINIMUM_SIMILARITY, last ? traitSimilarity(traits, asCandidate(last)) : 0)
  const [best, second] = candidates
    .map((candidate) => ({ candidate, score: traitSimilarity(traits, candidate) }))
    .filter(({ candidate, score }) => score > floor && !isOtherRecord(traits, candidate))
    .filter(({ candidate, score }) =>
      rivals.every((rival) => traitSimilarity(rival, candidate) < score),
    )
    .toSorted((a, b) => b.score - a.score)
  return best && best.score !== second?.score ? best.candidate : null
}
