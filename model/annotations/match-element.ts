/** Decides which of a page's elements, if any, is the one that a note was left on. */
import type { Anchor } from './target.ts'

export type Traits = Anchor['traits']

/** An element of the current page that might be the annotated one. */
export type Candidate = {
  traits: Traits
  /** The text around the element, once per ancestor, since a change may have wrapped its list row in a new element. */
  contexts: string[]
  /** If the element is in a list, the pieces of text in its row. */
  marks?: string[]
}

/** How much each trait counts when finding an annotated element again: id, key and text outweigh look and position. */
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

/** An element that has less than this weighted share of the annotated element's traits is never taken for it. */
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

/** Returns how alike (0 to 1) a page's element is to the annotated one, as the weighted share of traits in common. */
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

/** Whether an element is surely the annotated one: it has all the saved traits, and no other element had them. */
export function isCertain({ traits, rivals }: Anchor, candidate: Candidate): boolean {
  return isSame(traits, candidate) && !rivals.some((rival) => isSame(traits, asCandidate(rival)))
}

/**
 * Whether an element shows another data record than the annotated element did. A different React key means so, unless
 * the text in and around it is unchanged, because some apps generate new keys on each load.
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
 * Returns the page's element that is most like the annotated one, and more like it than like any of the similar
 * elements that were saved with the note (`rivals`). Returns null if there is none, or on a tie.
 */
export function bestMatch<Found extends Candidate>(
  anchor: Anchor,
  candidates: Found[],
): Found | null {
  if (listWasReplaced(anchor, candidates)) return null
  const { traits, rivals } = anchor
  // A note saves only the few elements most like its own. An unsaved one can be as similar as the last of those, so a
  // match must be more similar than that.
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
