import { posix } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import {
  committedItems,
  openItems,
  editItemId,
  type Run,
  type RunItem,
} from '../../model/runs/run.ts'
import { ABSENT, diffText, diffTrees } from '../../project/git/objects.ts'
import { replayCommits, type ReplayResult } from '../../project/git/replay.ts'

type CommitSummary = {
  paths: string[]
  added: string
  /** The names of the files and exports that the commit adds. */
  names: string[]
}

const EXPORT =
  /\bexport\s+(?:default\s+|async\s+)*(?:function\*?|const|let|class|type|interface|enum)\s+([\w$]+)/g

async function summarizeCommit(directory: string, commit: string): Promise<CommitSummary> {
  const differences = await diffTrees(directory, `${commit}^`, commit)
  const lines = (await diffText(directory, `${commit}^`, commit)).split('\n')
  const [added = '', removed = ''] = [/^\+(?!\+\+ )/, /^-(?!-- )/].map((mark) =>
    lines.filter((line) => mark.test(line)).join('\n'),
  )
  const exportsIn = (text: string): string[] =>
    [...text.matchAll(EXPORT)].map(([, name = '']) => name)
  const files = differences
    .filter(({ oldMode }) => oldMode === ABSENT)
    .map(({ path }) => `/${posix.parse(path.replace(/\/index\.\w+$/, '')).name}`)
  const names = [...files, ...exportsIn(added).filter((name) => !exportsIn(removed).includes(name))]
  return { paths: differences.map(({ path }) => path), added, names }
}

function usesAddedNames({ added }: CommitSummary, { names }: CommitSummary): boolean {
  const tokens = new Set(added.match(/\/[\w$-]+|[\w$]+/g))
  return names.some((name) => tokens.has(name))
}

export function findOpenItems(run: Run, ids: string[]): RunItem[] {
  return ids.flatMap((id) => {
    const items = openItems(run).filter((item) => item.id === id || item.id === editItemId(id))
    if (items.length > 0) return items
    const has = [...new Set(openItems(run).map((item) => item.id))].join(', ') || 'none'
    throw new PinloopError(
      'not-found',
      `Run "${run.name}" has no open change for "${id}". It has: ${has}.`,
    )
  })
}

/** Replays the run's accepted changes plus `items` on the run's base commit, and returns the resulting tree. */
export function replayItems(directory: string, run: Run, items: RunItem[]): Promise<ReplayResult> {
  const chain = committedItems(run).filter(
    ({ state, number }) => state === 'accepted' || items.some((it) => it.number === number),
  )
  const commits = chain.map(({ commit }) => commit)
  return replayCommits(directory, run.base, commits)
}

/**
 * Returns the wanted items plus their dependencies: the items that they are follow-ups of, that wrote the lines they
 * change, or that added the files and exports they use.
 */
export async function withDependencies(
  directory: string,
  run: Run,
  wanted: RunItem[],
): Promise<RunItem[]> {
  const open = openItems(run)
  const summaries = new Map<RunItem, CommitSummary>()
  for (const item of open)
    if (item.commit) summaries.set(item, await summarizeCommit(directory, item.commit))
  const needs = (later: RunItem, earlier: RunItem): boolean => {
    if (earlier.number >= later.number) return false
    if (later.cause === earlier.id || later.id === earlier.id) return true
    const [a, b] = [summaries.get(later), summaries.get(earlier)]
    return Boolean(a && b && usesAddedNames(a, b))
  }

  /** Reduces `candidates` to those that `others` need in order to replay without a conflict. */
  async function minimalSubset(candidates: RunItem[], others: RunItem[]): Promise<RunItem[]> {
    let needed = candidates
    for (const candidate of candidates.toReversed()) {
      const without = needed.filter((item) => item !== candidate)
      if ((await replayItems(directory, run, [...others, ...without])).conflicts.length === 0)
        needed = without
    }
    return needed
  }

  let chosen = open.filter((item) => wanted.some(({ number }) => number === item.number))
  for (;;) {
    const rest = open.filter((item) => !chosen.includes(item))
    let more = rest.filter((item) => chosen.some((later) => needs(later, item)))
    if (more.length === 0) {
      const { conflicts } = await replayItems(directory, run, chosen)
      if (conflicts.length === 0) return chosen
      const earlier = rest.filter(({ number }) => number < (chosen.at(-1)?.number ?? 0))
      const candidates = earlier.filter((item) =>
        summaries.get(item)?.paths.some((path) => conflicts.includes(path)),
      )
      more = candidates.length > 0 ? await minimalSubset(candidates, chosen) : rest
      if (more.length === 0) return chosen
    }
    chosen = open.filter((item) => chosen.includes(item) || more.includes(item))
  }
}
