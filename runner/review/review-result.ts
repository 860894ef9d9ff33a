import { PinloopError } from '../../model/error.ts'
import {
  isOpenRun,
  lastCommit,
  type Run,
  type RunItem,
  type ReviewResult,
} from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { hasObjects } from '../../project/git/objects.ts'
import { repositoryOf } from '../../project/system/layout.ts'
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

/** Throws if git has collected the run's commits, which happens once its branch is deleted. */
export async function requireCommits({ layout }: Project, run: Run): Promise<void> {
  if (await hasObjects(repositoryOf(layout), [run.base, run.tip ?? lastCommit(run)])) return
  const advice = isOpenRun(run) ? ` Reopen its feedback with: pinloop discard ${run.name}` : ''
  throw new PinloopError(
    'not-ready',
    `The changes of run "${run.name}" are gone: its branch was deleted, and git has collected its commits.${advice}`,
  )
}

/** Returns a remark if a command has changed the files of another checkout than the one that it was given in. */
export const describeOtherCheckout = ({ layout }: Project, checkout: string): string[] =>
  checkout === layout.root
    ? []
    : [`The changed files are in ${checkout}, the run's checkout, and not in this folder.`]

/** Builds the result of an accept, discard, update or undo, after removing the worktrees of the runs that it closed. */
export async function finishReview(
  project: Project,
  name: string,
  details: ReviewDetails,
): Promise<ReviewResult> {
  const { store } = project
  const { items, wanted = items, commit = null, backups = [] } = details
  const run = await store.getRun(name)
  const discarded: string[] = []
  for (const each of [run, ...(await listOtherVariants(store, run))]) {
    if (isOpenRun(each) || (await store.getRunLock(each.name)).tidied) continue
    backups.push(...(await cleanUpRun(project, each.name)))
    if (each !== run) discarded.push(each.name)
  }
  const remarks = [...(details.remarks ?? [])]
  if (discarded.length > 0) remarks.push(`Discarded the other variants: ${discarded.join(', ')}.`)
  if (backups.length > 0)
    remarks.push(`What was edited by hand in the worktree is kept in ${backups.join(', ')}.`)
  const changed = idsOf(items)
  const along = changed.filter((id) => !idsOf(wanted).includes(id))
  return { ...(await store.getRun(name)), changed, along, commit, remarks }
}
