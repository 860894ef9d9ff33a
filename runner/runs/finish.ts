import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../../model/error.ts'
import type { Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import type { RunChange } from '../../server/store/runs.ts'
import type { Store } from '../../server/store/store.ts'
import { tolerantBooksOf } from '../edits/books.ts'
import { giveEditsBack, takers } from '../edits/taking.ts'
import { NOBODY } from '../processes.ts'
import { readAvailable } from './read.ts'
import { reopenUnfinished } from './reopen.ts'

const RETRY_MS = [200, 1000, 5000]

async function countRemaining(project: Project, name: string): Promise<number> {
  const run = await project.store.getRun(name)
  const books = tolerantBooksOf(project, run.checkout)
  return (await readAvailable(books, run, true).catch(() => readAvailable(books, run, false)))
    .length
}

async function handBack(tx: Store, name: string): Promise<void> {
  await giveEditsBack(tx, takers.task({ name }))
  await reopenUnfinished(tx, name)
}

function markReady(store: Store, name: string, change: RunChange): Promise<Run> {
  return store.transaction(async (tx) => {
    await handBack(tx, name)
    // A worktree that could not be put right is left to the next command.
    const { unsettled } = await tx.getCustody(name)
    await tx.setCustody(name, { holder: unsettled ? NOBODY : null, cancelled: false })
    return tx.changeRun(name, { ...change, status: 'ready', progress: { current: null, next: [] } })
  })
}

/** Leaves a run ready to be accepted, discarded or continued, with nothing still marked as in work. */
export async function finishRun(
  project: Project,
  name: string,
  error: string | null,
): Promise<Run> {
  const { store } = project
  try {
    await store.transaction((tx) => handBack(tx, name))
    return await markReady(store, name, { remaining: await countRemaining(project, name), error })
  } catch (cause) {
    // No other process takes over a run whose holder lives on, as a dev server does.
    const failed = { error: error ?? `It could not finish: ${messageOf(cause)}` }
    for (const delay of RETRY_MS) {
      const run = await markReady(store, name, failed).catch(() => sleep(delay))
      if (run) return run
    }
    throw cause
  }
}
