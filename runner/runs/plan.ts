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
  /** False runs no checks, and looks at no page. */
  proof?: boolean | undefined
}

/** What narrows a plan besides the request. */
export type Limits = {
  /** The versions of items that are not to be tried again. */
  tried?: Set<string>
  /** The run to go on with, unless an item belongs to another. */
  current?: string | undefined
  /** True takes only what the named run has had before. */
  ownOnly?: boolean
}

export type Plan = {
  config: Config
  books: Books
  /** The run that is continued, if one is. */
  run: Run | undefined
  items: Item[]
}

function namedRun(runs: Run[], { name, variants = 1 }: RunRequest): Run | undefined {
  const run = runs.find((it) => it.name === name)
  if (!run || (isOpenRun(run) && variants === 1)) return run
  const why = isOpenRun(run) ? 'exists, and variants are new runs' : `was already ${run.status}`
  throw new PinloopError('conflict', `Run "${run.name}" ${why}. Choose another name.`)
}

/** What a run would do now. It changes nothing. */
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
  // Asked for from inside a run's worktree, as from its preview, it is that run.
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
