import { groupBy } from '../group-by.ts'
import type { Source } from '../source.ts'
import {
  boxChanges,
  compareCaptures,
  createNoiseTest,
  type Finding,
  type PageCapture,
} from './compare-pages.ts'
import { unverified, type Difference, type ElementProof, type PageProof } from './proof.ts'
import type { Tree } from './tree.ts'

const MAX_DIFFERENCES = 30
const MAX_OTHERS = 20
const MAX_ERRORS = 10

/** The CSS properties of a parent that can determine its child's position and size. */
const LAYOUT =
  /^(display|(flex|grid|justify|align|place|padding|column|row|text-align|max-width|min-width|width|height|direction|gap)\b.*)$/

/** The result of loading the page once and replaying the clicks recorded with the note. */
export type Visit = PageCapture & {
  /** The snapshot index of each annotated element, or null if the element was not found. */
  targets: (number | null)[]
  /** The page's URL path after any redirects and replayed clicks. */
  path: string
  /** For each click that could be replayed, whether it changed the page. */
  clicks: boolean[]
  /** The errors that were uncaught, or caught by a React error boundary. */
  thrown: string[]
  logged: string[]
  /** The requests that proof blocked because they could have changed data. */
  blocked: string[]
  /** The source positions of elements, keyed by their indexes in the page's snapshot from before the change. */
  sources: Record<number, Source | null>
}

export type Visits = {
  before: Visit
  after: Visit
  /** A second load of the page as it was before the change, which shows what the page changes by itself. */
  again?: Visit | undefined
}

/** Reduces an error to its first line without digits, since ports, times and positions differ between page loads. */
const normalizeError = (message: string): string =>
  (message.split('\n')[0] ?? '').replace(/\d+/g, '')

function newMessages(now: string[], earlier: string[]): string[] {
  const known = new Set(earlier.map(normalizeError))
  return now.filter(
    (message) => !known.has(normalizeError(message)) && known.add(normalizeError(message)),
  )
}

/** Drops style changes that an element merely inherits, so each is reported once, on the ancestor that has it. */
function withoutInheritedChanges(findings: Finding[], tree: Tree): Finding[] {
  const keyOf = (index: number, { what, before, after }: Finding): string =>
    `${index} ${what} ${before} ${after}`
  const all = new Set(findings.map((it) => keyOf(it.index, it)))
  return findings.filter(
    (it) => it.aspect !== 'look' || !all.has(keyOf(tree.at(it.index).parent, it)),
  )
}

function toDifference(root: number, { index, label, what, before, after }: Finding): Difference {
  return { where: index === root && what !== 'added' ? '' : label, what, before, after }
}

type Judged = { element: ElementProof; state: 'changed' | 'unchanged' | 'unstable' }

function judgeElement(
  { before, after }: Visits,
  root: number,
  partner: number | undefined,
  all: Finding[],
  isNoise: (it: Finding) => boolean,
): Judged {
  const { tree } = before
  const label = root === 0 ? 'The page' : tree.label(root)
  const removal = { aspect: 'children', what: 'removed', before: '', after: '' } as const
  const inside =
    partner === undefined
      ? [{ ...removal, index: root, partner, label }]
      : all.filter(({ index }) => tree.contains(root, index))
  const stable = inside.filter((it) => !isNoise(it))
  const own = withoutInheritedChanges(stable, tree)
  const boxes = partner === undefined ? [] : boxChanges(tree, after.tree, root, partner)
  // Any content above an element can shift it, so a moved box counts only if the parent's layout styles changed.
  const placing = all.filter(
    (it) => it.index === tree.at(root).parent && LAYOUT.test(it.what) && !isNoise(it),
  )
  const isChanged = own.length > 0 || (boxes.length > 0 && placing.length > 0)
  const differences = [
    ...own.map((it) => toDifference(root, it)),
    ...boxes.map((it) => ({ where: '', ...it })),
  ].slice(0, MAX_DIFFERENCES)
  return {
    element: { label, differences: isChanged ? differences : [], pictures: null },
    state: isChanged ? 'changed' : inside.length > 0 ? 'unstable' : 'unchanged',
  }
}

function otherChanges(
  { before, again }: Visits,
  findings: Finding[],
  roots: number[],
): Pick<PageProof, 'others' | 'otherCount'> {
  const outside = findings.filter(
    (it) => !roots.some((root) => before.tree.contains(root, it.index)),
  )
  const groups = [...groupBy(withoutInheritedChanges(outside, before.tree), ({ index }) => index)]
  const others = groups.slice(0, MAX_OTHERS).map(([index, own]) => ({
    label: before.tree.label(index),
    source: again?.sources[index] ?? null,
    differences: own.slice(0, 5).map((it) => toDifference(index, it)),
  }))
  return { others, otherCount: groups.length }
}

/** Returns why the page before and after a change cannot be compared: it redirects, or replayed clicks stop working. */
function whyNotComparable({ before, after }: Visits, isMissing: boolean): string | undefined {
  if (before.path !== after.path)
    return `After the change the page goes to ${after.path}, not ${before.path}.`
  const hasStalled = before.clicks.some((didSomething, step) => didSomething && !after.clicks[step])
  if (!isMissing || !hasStalled) return undefined
  return 'After the change, the clicks that led to the element no longer lead there.'
}

function findBreakage(visits: Visits): Pick<PageProof, 'verdict' | 'reason'> | undefined {
  const { before, after, again } = visits
  const thrown = newMessages(after.thrown, [...before.thrown, ...(again?.thrown ?? [])])
  const [blocked] = newMessages(after.blocked, before.blocked)
  if (blocked && thrown.length > 0 && thrown.every((it) => /fetch|network|load failed/i.test(it)))
    return {
      verdict: 'unverified',
      reason: `The page now sends ${blocked}, which was blocked since it could change data. Allow it with "proof.allowRequests".`,
    }
  if (thrown.length > 0)
    return { verdict: 'broken', reason: `The page now throws: ${thrown[0]?.split('\n')[0]}` }
  const isNowBlank = after.tree.isBlank && !before.tree.isBlank
  return isNowBlank ? { verdict: 'broken', reason: 'The page is now blank.' } : undefined
}

function explainNotFound({ before }: Visits): string {
  const [blocked] = before.blocked
  if (before.tree.isBlank)
    return `The page was blank before the change too.${before.thrown[0] ? ` It throws: ${before.thrown[0].split('\n')[0]}` : ''}`
  const hint = blocked
    ? `It sends ${blocked}, which was blocked. If that only reads, allow it with "proof.allowRequests".`
    : 'It may need a login ("proof.storageState" or "proof.setup"), or what was done on an earlier page.'
  return `The element was not found on ${before.path} before the change. ${hint}`
}

/** Decides the verdict from the page before and after a change. It is `changed` only if a difference was seen. */
export function judgeVisits(visits: Visits): PageProof {
  const { before, after, again } = visits
  const earlierErrors = [before, again].flatMap((it) => (it ? [...it.thrown, ...it.logged] : []))
  const newErrors = newMessages([...after.thrown, ...after.logged], earlierErrors)
  const consoleErrors = newErrors.slice(0, MAX_ERRORS)
  const broken = findBreakage(visits)
  if (broken) return { ...unverified(''), ...broken, consoleErrors }

  const roots = before.targets.filter((index) => index !== null)
  if (roots.length === 0 || before.tree.isBlank)
    return { ...unverified(explainNotFound(visits)), consoleErrors }
  const { findings, matching } = compareCaptures(before, after)
  const isMissing = roots.some((root) => !matching.has(root))
  const lost = whyNotComparable(visits, isMissing)
  if (lost) return { ...unverified(lost), consoleErrors }

  const isNoise = createNoiseTest(before, after, again)
  const judged = roots.map((root) =>
    judgeElement(visits, root, matching.get(root), findings, isNoise),
  )
  const has = (state: Judged['state']): boolean => judged.some((it) => it.state === state)
  const missing = roots.length < before.targets.length && 'Not all of its elements were found.'
  const unstable =
    has('unstable') && 'It changes by itself, so what differs may not be from this change.'
  const doubt = missing || unstable
  const stable = findings.filter((it) => !isNoise(it))
  return {
    verdict: has('changed') ? 'changed' : doubt ? 'unverified' : 'unchanged',
    reason: (has('changed') ? missing : doubt) || null,
    elements: judged.map(({ element }) => element),
    ...otherChanges(visits, stable, roots),
    consoleErrors,
    seconds: 0,
  }
}
