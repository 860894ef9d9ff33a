import { shorten } from '../text.ts'
import { matchTrees, type Matching } from './match-trees.ts'
import type { CloseUp, UnstableParts } from './snapshot.ts'
import { styleChanges, type StyleChange } from './style-differences.ts'
import type { Tree } from './tree.ts'

const QUOTED_CHARACTERS = 80

/** The captured state of a page at one commit. */
export type PageCapture = { tree: Tree; closeUps: Record<number, CloseUp>; unstable: UnstableParts }

export type Finding = StyleChange & {
  /** The changed element's index in the page's snapshot from before the change. For an added element, its parent's. */
  index: number
  /** The same element's index in the page's snapshot from after the change, or undefined if it was removed. */
  partner: number | undefined
  aspect: 'text' | 'children' | 'look' | 'box'
  /** A description of the changed element. For an added element, it describes the new element and not its parent. */
  label: string
}

type Pair = { before: PageCapture; after: PageCapture; matching: Matching }

const quote = (text: string): string => (text ? `“${shorten(text, QUOTED_CHARACTERS)}”` : '')
const quoteAttribute = (value?: string): string => (value === '' ? 'set' : quote(value ?? ''))

/** Compares an element's tag, styles, attributes and contrast. Only a few styles, unless both snapshots have all. */
function appearanceChanges({ before, after }: Pair, old: number, now: number): StyleChange[] {
  const [a, b] = [before.tree.at(old), after.tree.at(now)]
  const [closeA, closeB] = [before.closeUps[old], after.closeUps[now]]
  const styles =
    closeA && closeB ? styleChanges(closeA.styles, closeB.styles) : styleChanges(a.look, b.look)
  const changes =
    a.tag === b.tag ? styles : [{ what: 'tag', before: a.tag, after: b.tag }, ...styles]
  for (const name of new Set([...Object.keys(a.attributes), ...Object.keys(b.attributes)])) {
    const [was, is] = [a.attributes[name], b.attributes[name]]
    if (was !== is)
      changes.push({ what: `[${name}]`, before: quoteAttribute(was), after: quoteAttribute(is) })
  }
  const [was, is] = [closeA?.contrast, closeB?.contrast]
  if (was && is && was !== is)
    changes.push({ what: 'contrast', before: `${was}:1`, after: `${is}:1` })
  return changes
}

/** Whether an element has a different parent after the change, or has swapped order with a neighbouring sibling. */
function hasMoved({ before, after, matching }: Pair, old: number, now: number): boolean {
  const parent = before.tree.at(old).parent
  if (parent === -1 || String(before.tree.at(old).box) === String(after.tree.at(now).box))
    return false
  if (matching.get(parent) !== after.tree.at(now).parent) return true
  const siblings = before.tree.childrenOf(parent)
  const place = siblings.indexOf(old)
  return [siblings[place - 1], siblings[place + 1]].some((sibling) => {
    const partner = sibling === undefined ? undefined : matching.get(sibling)
    return sibling !== undefined && partner !== undefined && sibling < old !== partner < now
  })
}

function findingsOf(pair: Pair, index: number, matched: Set<number>): Finding[] {
  const { matching } = pair
  const [earlier, later] = [pair.before.tree, pair.after.tree]
  const partner = matching.get(index)
  const about = (
    aspect: Finding['aspect'],
    change: Partial<StyleChange> & { what: string },
    label = earlier.label(index),
  ): Finding => ({ index, partner, aspect, before: '', after: '', label, ...change })
  if (partner === undefined)
    return matching.has(earlier.at(index).parent) && earlier.isRendered(index)
      ? [about('children', { what: 'removed' })]
      : []
  const [a, b] = [earlier.at(index), later.at(partner)]
  if (!earlier.isRendered(index) && !later.isRendered(partner)) return []
  // A new wrapper around existing content is invisible by itself, so it does not count as an added element.
  const isNew = (child: number): boolean =>
    !matched.has(child) &&
    later.isRendered(child) &&
    (Boolean(later.at(child).text) ||
      later.childrenOf(child).length === 0 ||
      later.childrenOf(child).some(isNew))
  const findings: Finding[] = []
  if (a.text !== b.text)
    findings.push(about('text', { what: 'text', before: quote(a.text), after: quote(b.text) }))
  for (const change of appearanceChanges(pair, index, partner)) findings.push(about('look', change))
  if (hasMoved(pair, index, partner)) findings.push(about('children', { what: 'moved' }))
  for (const child of later.childrenOf(partner).filter(isNew))
    findings.push(about('children', { what: 'added' }, later.label(child)))
  return findings
}

/** Lists the differences between two captures of a page, except sizes and positions, which any nearby change shifts. */
export function compareCaptures(
  before: PageCapture,
  after: PageCapture,
): { findings: Finding[]; matching: Matching } {
  const matching = matchTrees(before.tree, after.tree)
  const matched = new Set(matching.values())
  const pair = { before, after, matching }
  const findings = [...before.tree.nodes.keys()].flatMap((it) => findingsOf(pair, it, matched))
  return { matching, findings }
}

/** Compares an element's size, and its position relative to its parent, before and after a change. */
export function boxChanges(before: Tree, after: Tree, old: number, now: number): StyleChange[] {
  const describe = (tree: Tree, index: number): Record<string, string> => {
    const { box, parent } = tree.at(index)
    const [left = 0, top = 0] = tree.nodes[parent]?.box ?? []
    return box ? { size: `${box[2]}×${box[3]}`, position: `${box[0] - left}, ${box[1] - top}` } : {}
  }
  const [a, b] = [describe(before, old), describe(after, now)]
  return ['size', 'position'].flatMap((what) =>
    a[what] && b[what] && a[what] !== b[what] ? { what, before: a[what], after: b[what] } : [],
  )
}

/** Returns a test for differences that the page may have caused by itself, through a timer or between two loads. */
export function createNoiseTest(
  before: PageCapture,
  after: PageCapture,
  again: PageCapture | undefined,
): (finding: Finding) => boolean {
  const reloaded = again ? compareCaptures(before, again).findings : []
  const isInUnstablePart = (
    tree: Tree,
    unstable: UnstableParts,
    index: number | undefined,
    { aspect, what }: Finding,
  ): boolean =>
    index !== undefined &&
    unstable.some(([root, kind]) => {
      if (kind === 'text') return root === index && aspect === 'text'
      if (!tree.contains(root, index)) return false
      return kind === 'all' || root !== index || what === 'added' || aspect === 'text'
    })
  const changedOnReload: UnstableParts = reloaded.map(({ index, aspect, what }) => {
    if (aspect === 'text') return [index, 'text']
    if (aspect === 'look') return [index, 'all']
    return [what === 'added' ? index : before.tree.at(index).parent, 'children']
  })
  const earlier = [...before.unstable, ...changedOnReload]
  return (finding) =>
    isInUnstablePart(before.tree, earlier, finding.index, finding) ||
    isInUnstablePart(after.tree, after.unstable, finding.partner, finding)
}
