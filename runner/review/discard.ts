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
import { closeRun, hasAccepted } from '../runs/close.ts'
import { withRun } from '../runs/custody.ts'
import { adoptHandEdits } from '../runs/hand-edits.ts'
import { logsOf } from '../runs/logs.ts'
import { applyRewrite, planDropping, withDependents } from '../runs/rewrite.ts'
import { keepChange } from '../worktrees/keep.ts'
import { itemsNamed } from './selection.ts'
import { verdictOn } from './verdict.ts'

/** Removes items from a run's branch, together with the items that depend on them. */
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

/** Discards a run, or with `only` some of its changes, and reopens the affected annotations. */
export function discardRun(
  project: Project,
  { name, only }: { name: string; only?: string[] | undefined },
): Promise<Verdict> {
  const { store } = project
  return withRun(project, name, async (held) => {
    if (!only) {
      const status = hasAccepted(held) ? 'accepted' : 'discarded'
      await store.transaction((tx) =>
        closeRun(tx, name, status, `Run "${name}" was discarded, and this change with it.`),
      )
      return verdictOn(project, name, { items: openItems(held) })
    }
    const run = await adoptHandEdits(project, held)
    const wanted = itemsNamed(run, only)
    const reason = `This change was discarded from run "${name}".`
    const dropped = await dropItems(project, run, wanted, reason)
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
    const run = await withRun(project, name, (held) => adoptHandEdits(project, held))
    if (all || openItems(run).length === 0) verdicts.push(await discardRun(project, { name }))
  }
  for (const run of await store.listRuns())
    if (!isOpenRun(run)) await rm(logsOf(layout, run.name), { recursive: true, force: true })
  return {
    discarded: verdicts.map(({ name }) => name),
    remarks: verdicts.flatMap(({ remarks }) => remarks),
  }
}
