import type { Config } from '../../model/config.ts'
import { PinloopError } from '../../model/error.ts'
import type { Item } from '../../model/item.ts'
import { availableTo, isAttachedTo, runToContinue } from '../../model/ownership.ts'
import { isOpenRun, type Run } from '../../model/run.ts'
import { loadConfig } from '../../server/project/config-file.ts'
import type { Project } from '../../server/project/project.ts'
import { recover } from '../attend.ts'
import { booksOf } from '../edits/books.ts'
import type { Books } from '../edits/ledger.ts'
import { readItems } from '../feedback.ts'
import { requireRepository } from '../git/repository.ts'
import { readCheckout } from '../git/status.ts'

export type RunRequest = {
  name?: string | undefined
  agent?: string | undefined
  variants?: number | undefined
  /** If false, the run skips proof: it runs no checks and takes no pictures. */
  proof?: boolean | undefined
}

/** Further restrictions on which run and which items a plan selects. */
export type Limits = {
  /** The item versions that were already tried and must be skipped. */
  tried?: Set<string>
  /** The name of the run to continue, unless an item belongs to another run. */
  current?: string | undefined
  /** If true, only items that already belong to the selected run are planned. */
  ownOnly?: boolean
}

export type Plan = {
  config: Config
  books: Books
  /** The existing run to continue, or undefined if a new run is needed. */
  run: Run | undefined
  items: Item[]
}

function namedRun(runs: Run[], { name, variants = 1 }: RunRequest): Run | undefined {
  const run = runs.find((it) => it.name === name)
  if (!run || (isOpenRun(run) && variants === 1)) return run
  const why = isOpenRun(run) ? 'exists, and variants are new runs' : `was already ${run.status}`
  throw new PinloopError('conflict', `Run "${run.name}" ${why}. Choose another name.`)
}

/** Returns the run to continue, if any, and the items to work on, without starting anything. */
export async function planRun(
  project: Project,
  request: RunRequest,
  limits: Limits = {},
): Promise<Plan> {
  const { layout, store } = project
  const config = loadConfig(layout)
  await requireRepository(layout)
  await recover(project)
  const runs = await store.listRuns()
  // A request from inside a run's worktree, such as from its preview, refers to that run.
  const home = runs.find((run) => isOpenRun(run) && run.worktree === layout.root)
  const named = namedRun(runs, { ...request, name: request.name ?? home?.name })
  const books = booksOf(project, (named ?? home)?.checkout)
  const { branch } = await readCheckout(books.root)
  const isInStep = !named || named.origin === branch
  const pending = (await readItems(store, isInStep ? books : null)).filter(
    ({ version }) => !limits.tried?.has(version),
  )

  const isFree = request.name === undefined && (request.variants ?? 1) === 1
  const here = runs.filter(({ checkout, origin }) => checkout === books.root && origin === branch)
  const run = named ?? (isFree ? runToContinue(pending, here, limits.current) : undefined)
  const items = availableTo(run?.name, pending, runs)
  return {
    config,
    books,
    run,
    items: run && limits.ownOnly ? items.filter((item) => isAttachedTo(item, run)) : items,
  }
}
