import { rm } from 'node:fs/promises'
import {
  BY_HAND,
  committedItems,
  isOpenRun,
  openItems,
  type Run,
  type RunItem,
  type ReviewResult,
} from '../../model/runs/run.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { closeRun, hasAccepted } from '../runs/close-run.ts'
import { withRunLock } from '../worktrees/run-lock.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { logFolderOf } from '../../project/state/logs.ts'
import { applyRewrite, planRewrite, withDependents } from '../runs/rewrite-branch.ts'
import { backUpChange } from '../worktrees/backups.ts'
import { findOpenItems } from './select-items.ts'
import { finishReview } from './review-result.ts'

/** Removes items from a run's branch, together with the items that depend on them. */
export async function dropItems(
  project: Project,
  run: Run,
  items: RunItem[],
  reason: string,
): Promise<{ items: RunItem[]; backups: string[] }> {
  const { layout } = project
  const { base } = run
  const dropped = withDependents(run, items)
  const chain = committedItems(run)
  const plan = await planRewrite(repositoryOf(layout), run, { base, dropped, chain })
  const backups: string[] = []
  for (const { id, commit } of plan.dropped)
    if (id === BY_HAND && commit)
      backups.push(...(await backUpChange(layout, run, BY_HAND, `${commit}^`, commit)))
  await applyRewrite(project, run, { ...plan, base, reason })
  return { items: plan.dropped, backups }
}

/** Discards a run, or with `only` some of its changes, and reopens the affected annotations. */
export function discardRun(
  project: Project,
  { name, only }: { name: string; only?: string[] | undefined },
): Promise<ReviewResult> {
  const { store } = project
  return withRunLock(project, name, async (lockedRun) => {
    if (!only) {
      const status = hasAccepted(lockedRun) ? 'accepted' : 'discarded'
      const reason = `Run "${name}" was discarded, and this change with it.`
      await store.transaction((tx) => closeRun(tx, name, status, reason))
      return finishReview(project, name, { items: openItems(lockedRun) })
    }
    const run = await recordManualEdits(project, lockedRun)
    const wanted = findOpenItems(run, only)
    const reason = `This change was discarded from run "${name}".`
    const dropped = await dropItems(project, run, wanted, reason)
    return finishReview(project, name, { ...dropped, wanted })
  })
}

/** Discards the ready runs that hold no change, or with `all` every ready one, and removes closed runs' logs. */
export async function cleanRuns(
  project: Project,
  { all }: { all: boolean },
): Promise<{ discarded: string[]; remarks: string[] }> {
  const { store, layout } = project
  const results: ReviewResult[] = []
  for (const { name } of await store.listRuns({ status: 'ready' })) {
    const run = await withRunLock(project, name, (it) => recordManualEdits(project, it))
    if (all || openItems(run).length === 0) results.push(await discardRun(project, { name }))
  }
  for (const run of await store.listRuns())
    if (!isOpenRun(run)) await rm(logFolderOf(layout, run.name), { recursive: true, force: true })
  return {
    discarded: results.map(({ name }) => name),
    remarks: results.flatMap(({ remarks }) => remarks),
  }
}
