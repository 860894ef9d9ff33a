import { rm } from 'node:fs/promises'
import {
  BY_HAND,
  chainOf,
  isOpenRun,
  openItems,
  type Run,
  type RunItem,
  type Verdict,
} from '../../model/run.ts'
import { repositoryOf } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'
import { closeRun } from '../runs/close.ts'
import { withRun } from '../runs/custody.ts'
import { adoptHandEdits } from '../runs/hand-edits.ts'
import { logsOf } from '../runs/logs.ts'
import { applyRewrite, planDropping, withDependents } from '../runs/rewrite.ts'
import { keepChange } from '../worktrees/keep.ts'
import { itemsNamed } from './selection.ts'
import { verdictOn } from './verdict.ts'

/** Takes items off a run's branch, with those that cannot stand without them. */
export async function dropItems(
  project: Project,
  run: Run,
  items: RunItem[],
  reason: string,
): Promise<{ items: RunItem[]; kept: string[] }> {
  const { layout } = project
  const { base } = run
  const plan = await planDropping(repositoryOf(layout), run, {
    base,
    dropped: withDependents(run, items),
    chain: chainOf(run),
  })
  const kept: string[] = []
  for (const { id, commit } of plan.dropped)
    if (id === BY_HAND && commit)
      kept.push(...(await keepChange(layout, run, BY_HAND, `${commit}^`, commit)))
  await applyRewrite(project, run, { ...plan, base, reason })
  return { items: plan.dropped, kept }
}

/** Drops a run, or with `only` some of its changes. Their annotations are open again. */
export function discardRun(
  project: Project,
  { name, only }: { name: string; only?: string[] | undefined },
): Promise<Verdict> {
  const { store } = project
  return withRun(project, name, async (held) => {
    if (!only) {
      const status = held.items.some(({ state }) => state === 'accepted') ? 'accepted' : 'discarded'
      await store.transaction((tx) =>
        closeRun(tx, name, status, `Run "${name}" was discarded, and this change with it.`),
      )
      return verdictOn(project, name, { items: openItems(held) })
    }
    const run = await adoptHandEdits(project, held)
    const wanted = itemsNamed(run, only)
    const dropped = await dropItems(
      project,
      run,
      wanted,
      `This change was discarded from run "${name}".`,
    )
    return verdictOn(project, name, { ...dropped, wanted })
  })
}

/** Discards the ready runs that hold no change, or with `all` every ready one, and removes closed runs' logs. */
export async function clean(
  project: Project,
  { all }: { all: boolean },
): Promise<{ discarded: string[]; remarks: string[] }> {
  const { store, layout } = project
  const verdicts: Verdict[] = []
  for (const { name } of await store.listRuns({ status: 'ready' })) {
    const isEmpty = await withRun(
      project,
      name,
      async (run) => openItems(await adoptHandEdits(project, run)).length === 0,
    )
    if (all || isEmpty) verdicts.push(await discardRun(project, { name }))
  }
  for (const run of await store.listRuns())
    if (!isOpenRun(run)) await rm(logsOf(layout, run.name), { recursive: true, force: true })
  return {
    discarded: verdicts.map(({ name }) => name),
    remarks: verdicts.flatMap(({ remarks }) => remarks),
  }
}
