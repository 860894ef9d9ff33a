import { posix } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { chainOf, openItems, type Run, type RunItem } from '../../model/run.ts'
import { ABSENT, diffText, diffTrees } from '../git/objects.ts'
import { replay } from '../git/replay.ts'

type Footprint = {
  paths: string[]
  added: string
  /** The names of the files and exports that the commit adds. */
  names: string[]
}

const EXPORT =
  /\bexport\s+(?:default\s+|async\s+)*(?:function\*?|const|let|class|type|interface|enum)\s+([\w$]+)/g

async function footprintOf(directory: string, commit: string): Promise<Footprint> {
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

function uses({ added }: Footprint, { names }: Footprint): boolean {
  const words = new Set(added.match(/\/[\w$-]+|[\w$]+/g))
  return names.some((name) => words.has(name))
}

export function itemsNamed(run: Run, ids: string[]): RunItem[] {
  return ids.flatMap((id) => {
    const items = openItems(run).filter((item) => item.id === id || item.id === `edit:${id}`)
    if (items.length > 0) return items
    const has = [...new Set(openItems(run).map((item) => item.id))].join(', ') || 'none'
    throw new PinloopError(
      'not-found',
      `Run "${run.name}" has no open change for "${id}". It has: ${has}.`,
    )
  })
}

/** Replays the run's accepted changes plus `items` on the run's base commit, and returns the resulting tree. */
export function treeWith(directory: string, run: Run, items: RunItem[]): ReturnType<typeof replay> {
  const chain = chainOf(run).filter(
    ({ state, number }) => state === 'accepted' || items.some((it) => it.number === number),
  )
  const commits = chain.map(({ commit }) => commit)
  return replay(directory, run.base, commits)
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
  const footprints = new Map<RunItem, Footprint>()
  for (const item of open)
    if (item.commit) footprints.set(item, await footprintOf(directory, item.commit))
  const needs = (later: RunItem, earlier: RunItem): boolean => {
    const [a, b] = [footprints.get(later), footprints.get(earlier)]
    return (
      earlier.number < later.number &&
      (later.cause === earlier.id || later.id === earlier.id || Boolean(a && b && uses(a, b)))
    )
  }

  /** Reduces `candidates` to those that `others` need in order to replay without a conflict. */
  async function fewest(makers: RunItem[], others: RunItem[]): Promise<RunItem[]> {
    let needed = makers
    for (const maker of makers.toReversed()) {
      const without = needed.filter((item) => item !== maker)
      if ((await treeWith(directory, run, [...others, ...without])).conflicts.length === 0)
        needed = without
    }
    return needed
  }

  let chosen = open.filter((item) => wanted.some(({ number }) => number === item.number))
  for (;;) {
    const rest = open.filter((item) => !chosen.includes(item))
    let more = rest.filter((item) => chosen.some((later) => needs(later, item)))
    if (more.length === 0) {
      const { conflicts } = await treeWith(directory, run, chosen)
      if (conflicts.length === 0) return chosen
      const earlier = rest.filter(({ number }) => number < (chosen.at(-1)?.number ?? 0))
      const makers = earlier.filter((item) =>
        footprints.get(item)?.paths.some((path) => conflicts.includes(path)),
      )
      more = makers.length > 0 ? await fewest(makers, chosen) : rest
      if (more.length === 0) return chosen
    }
    chosen = open.filter((item) => chosen.includes(item) || more.includes(item))
  }
}
