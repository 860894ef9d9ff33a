import { isOpenRun, type RunItem, type ReviewResult } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { listOtherVariants } from '../runs/claim-items.ts'
import { cleanUpRun } from '../runs/close-run.ts'

type ReviewDetails = {
  items: RunItem[]
  /** The items that the user asked for by id, if any. The rest of `items` are reported as dependencies. */
  wanted?: RunItem[]
  commit?: string | undefined
  remarks?: string[]
  backups?: string[]
}

const idsOf = (items: RunItem[]): string[] => [...new Set(items.map(({ id }) => id))]

/** Builds the result of a review action, after removing the worktrees of the run and its variants if closed. */
export async function finishReview(
  project: Project,
  name: string,
  details: ReviewDetails,
): Promise<ReviewResult> {
  const { store } = project
  const { items, wanted = items, commit = null, remarks = [], backups = [] } = details
  const run = await store.getRun(name)
  const discarded: string[] = []
  for (const each of [run, ...(await listOtherVariants(store, run))]) {
    if (isOpenRun(each) || (await store.getRunLock(each.name)).tidied) continue
    backups.push(...(await cleanUpRun(project, each.name)))
    if (each !== run) discarded.push(each.name)
  }
  return {
    ...(await store.getRun(name)),
    changed: idsOf(items),
    along: idsOf(items).filter((id) => !idsOf(wanted).includes(id)),
    commit,
    remarks: [
      ...remarks,
      ...(discarded.length > 0 ? [`Discarded the other variants: ${discarded.join(', ')}.`] : []),
      ...(backups.length > 0
        ? [`What was edited by hand in the worktree is kept in ${backups.join(', ')}.`]
        : []),
    ],
  }
}
