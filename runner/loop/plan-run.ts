import type { Config } from '../../model/config/config.ts'
import { PinloopError } from '../../model/error.ts'
import type { Item } from '../../model/runs/item.ts'
import { availableTo, isAttachedTo, runToContinue } from '../../model/runs/run-assignment.ts'
import { isOpenRun, type Run } from '../../model/runs/run.ts'
import { loadConfig } from '../../project/config-file.ts'
import type { Project } from '../../project/project.ts'
import { recover } from '../recovery/recover.ts'
import { editContextOf } from '../edits/edit-context.ts'
import type { EditContext } from '../edits/baselines.ts'
import { readItems } from '../feedback/read-feedback.ts'
import { requireRepository } from '../../project/git/repository.ts'
import { readCheckout } from '../../project/git/status.ts'

export type RunRequest = {
  name?: string | undefined
  agent?: string | undefined
  variants?: number | undefined
  /** If false, the run skips proof: it runs no checks and takes no pictures. */
  proof?: boolean | undefined
}

/** Restrictions on which run to continue, and on which items it works on. */
export type PlanLimits = {
  /** The items to skip because they were already tried, each identified by its content at that time. */
  tried?: Set<string>
  /** The name of the run to continue, unless an item belongs to another run. */
  current?: string | undefined
  /** If true, only items that already belong to the selected run are planned. */
  ownOnly?: boolean
}

export type RunPlan = {
  config: Config
  editContext: EditContext
  /** The existing run to continue, or undefined if a new run is needed. */
  run: Run | undefined
  items: Item[]
}

function findNamedRun(runs: Run[], { name, variants = 1 }: RunRequest): Run | undefined {
  const run = runs.find((it) => it.name === name)
  if (!run || (isOpenRun(run) && variants === 1)) return run
  const why = isOpenRun(run) ? 'exists, and variants are new runs' : `was already ${run.status}`
  throw new PinloopError('conflict', `Run "${run.name}" ${why}. Choose another name.`)
}

/** Returns the run to continue, if any, and the items to work on, without starting anything. */
export async function planRun(
  project: Project,
  request: RunRequest,
  limits: PlanLimits = {},
): Promise<RunPlan> {
  const { layout, store } = project
  const config = loadConfig(layout)
  await requireRepository(layout)
  await recover(project)
  const runs = await store.listRuns()
  // A request from inside a run's worktree, such as from its preview, refers to that run.
  const enclosingRun = runs.find((run) => isOpenRun(run) && run.worktree === layout.root)
  const named = findNamedRun(runs, { ...request, name: request.name ?? enclosingRun?.name })
  const editContext = editContextOf(project, (named ?? enclosingRun)?.checkout)
  const { branch } = await readCheckout(editContext.root)
  const isOnOrigin = !named || named.origin === branch
  const waiting = await readItems(store, isOnOrigin ? editContext : null)
  const pending = waiting.filter(({ version }) => !limits.tried?.has(version))

  const mayContinueAny = request.name === undefined && (request.variants ?? 1) === 1
  const here = runs.filter((it) => it.checkout === editContext.root && it.origin === branch)
  const run = named ?? (mayContinueAny ? runToContinue(pending, here, limits.current) : undefined)
  const available = availableTo(run?.name, pending, runs)
  const items = run && limits.ownOnly ? available.filter((it) => isAttachedTo(it, run)) : available
  return { config, editContext, run, items }
}
