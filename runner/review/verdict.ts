import { isOpenRun, type RunItem, type Verdict } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { siblingsOf } from '../runs/claims.ts'
import { tidy } from '../runs/close.ts'

type Facts = {
  items: RunItem[]
  /** The items that the user asked for by id, if any. The rest of `items` are reported as dependencies. */
  wanted?: RunItem[]
  commit?: string | undefined
  remarks?: string[]
  kept?: string[]
}

const idsOf = (items: RunItem[]): string[] => [...new Set(items.map(({ id }) => id))]

/** Builds the result of a review action, after removing the worktrees of the run and its variants if closed. */
export async function verdictOn(project: Project, name: string, facts: Facts): Promise<Verdict> {
  const { store } = project
  const { items, wanted = items, commit = null, remarks = [], kept = [] } = facts
  const run = await store.getRun(name)
  const discarded: string[] = []
  for (const each of [run, ...(await siblingsOf(store, run))]) {
    if (isOpenRun(each) || (await store.getCustody(each.name)).tidied) continue
    kept.push(...(await tidy(project, each.name)))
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
      ...(kept.length > 0
        ? [`What was edited by hand in the worktree is kept in ${kept.join(', ')}.`]
        : []),
    ],
  }
}
