import { diffLineChanges, similarity } from '../files/line-diff.ts'
import { groupBy } from '../group-by.ts'
import { highestScoring } from '../scoring.ts'
import type { Tree } from './tree.ts'

const COMPARED_WORDS = 200
/** Above this many changed siblings, comparing every pair is too slow, and they are paired by position. */
const COMPARED_SIBLINGS = 60
/** The lowest score at which two elements are paired. Having the same tag alone scores 1. */
const MINIMUM_SIMILARITY = 1

/** Maps the index of each element in the page before a change to its index in the page after the change. */
export type Matching = Map<number, number>

function traitsOf(tree: Tree, index: number): string[] {
  const inside = tree.subtree(index).slice(0, COMPARED_WORDS)
  const nodes = inside.map((it) => tree.at(it))
  return nodes.flatMap(({ tag, text }) => [`<${tag}`, ...(text ? text.split(' ', 20) : [])])
}

/**
 * Pairs the elements of a page before and after a change. Content that occurs exactly once in both is paired wherever
 * it is. The remaining elements are paired by position and similarity.
 */
export function matchTrees(before: Tree, after: Tree): Matching {
  const matching: Matching = new Map([[0, 0]])
  const paired = new Set([0])
  const pair = (old: number, now: number): void => {
    matching.set(old, now)
    paired.add(now)
  }

  const [oldByHash, nowByHash] = [before, after].map((tree) =>
    groupBy([...tree.nodes.keys()], (index) => tree.hashes[index]),
  )
  for (const [content, [old, twin]] of oldByHash ?? []) {
    const [now, rival] = nowByHash?.get(content) ?? []
    const isUnique =
      old !== undefined && now !== undefined && twin === undefined && rival === undefined
    if (isUnique && !matching.has(old) && !paired.has(now) && before.textOf(old)) pair(old, now)
  }

  function scoreOf(old: number, now: number): number {
    const [a, b] = [before.at(old), after.at(now)]
    const content = similarity(traitsOf(before, old), traitsOf(after, now))
    return Number(a.tag === b.tag) + similarity(a.marks, b.marks) / 2 + content
  }

  function pairBySimilarity(olds: number[], nows: number[]): void {
    if (olds.length * nows.length > COMPARED_SIBLINGS ** 2) {
      for (const [place, old] of olds.entries())
        if (nows[place] !== undefined) pair(old, nows[place])
      return
    }
    // If exactly one element replaced exactly one other, pair them even if the tag changed.
    const minimum = olds.length === 1 && nows.length === 1 ? 0 : MINIMUM_SIMILARITY
    let pairs = olds.flatMap((old) => nows.map((now) => ({ old, now, score: scoreOf(old, now) })))
    for (;;) {
      const best = highestScoring(pairs, ({ score }) => score, minimum)
      if (!best) return
      const { old, now } = best
      pair(old, now)
      pairs = pairs.filter((it) => it.old !== old && it.now !== now)
    }
  }

  function pairChildren(olds: number[], nows: number[]): void {
    const contentOf = (tree: Tree) => (index: number) =>
      `${tree.hashes[index]} ${tree.at(index).marks.join()}`
    const [restOld, restNow]: [number[], number[]] = [[], []]
    let [at, shift] = [0, 0]
    const pairUnchangedUpTo = (end: number): void => {
      for (; at < end; at += 1) pair(olds[at] ?? 0, nows[at + shift] ?? 0)
    }
    const changes = diffLineChanges(olds.map(contentOf(before)), nows.map(contentOf(after)))
    for (const { start, end, lines } of changes) {
      pairUnchangedUpTo(start)
      restOld.push(...olds.slice(start, end))
      restNow.push(...nows.slice(start + shift, start + shift + lines.length))
      shift += lines.length - (end - start)
      at = end
    }
    pairUnchangedUpTo(olds.length)
    pairBySimilarity(restOld, restNow)
  }

  /** If `now` is a newly added wrapper around the element `old`, returns the wrapped element, and otherwise `now`. */
  function unwrapped(old: number, now: number): number {
    const [only, second] = after.childrenOf(now)
    if (only === undefined || second !== undefined || paired.has(only)) return now
    const content = before.hashes[old]
    return after.hashes[now] !== content && after.hashes[only] === content ? only : now
  }

  /** If `old` is a wrapper that the change removed from around `now`, returns the element that it wrapped. */
  function formerlyWrapped(old: number, now: number): number | undefined {
    const [only, second] = before.childrenOf(old)
    if (only === undefined || second !== undefined || matching.has(only)) return undefined
    const [a, b] = [before.at(old), after.at(now)]
    const isSameElement = a.tag === b.tag && a.marks.join() === b.marks.join()
    return !isSameElement && before.hashes[only] === after.hashes[now] ? only : undefined
  }

  for (const old of before.nodes.keys()) {
    const placed = matching.get(old)
    if (placed === undefined) continue
    const inner = old === 0 ? undefined : formerlyWrapped(old, placed)
    if (inner !== undefined) {
      matching.delete(old)
      pair(inner, placed)
      continue
    }
    const now = old === 0 ? placed : unwrapped(old, placed)
    if (now !== placed && paired.delete(placed)) pair(old, now)
    pairChildren(
      before.childrenOf(old).filter((child) => !matching.has(child)),
      after.childrenOf(now).filter((child) => !paired.has(child)),
    )
  }
  return matching
}
