import type { Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { tolerantBooksOf } from '../edits/books.ts'
import { giveEditsBack, takers } from '../edits/taking.ts'
import { NOBODY } from '../processes.ts'
import { readAvailable } from './read.ts'
import { reopenUnfinished } from './reopen.ts'

/** Leaves a run ready to be accepted, discarded or continued, with nothing still marked as in work. */
export async function finishRun(
  project: Project,
  name: string,
  error: string | null,
): Promise<Run> {
  const { store } = project
  const run = await store.transaction(async (tx) => {
    await giveEditsBack(tx, takers.task({ name }))
    await reopenUnfinished(tx, name)
    return tx.getRun(name)
  })
  const books = tolerantBooksOf(project, run.checkout)
  const remaining = await readAvailable(books, run, true).catch(() =>
    readAvailable(books, run, false),
  )
  return store.transaction(async (tx) => {
    // A worktree that could not be put right is left to the next command.
    const { unsettled } = await tx.getCustody(name)
    await tx.setCustody(name, { holder: unsettled ? NOBODY : null, cancelled: false })
    const progress = { current: null, next: [] }
    return tx.changeRun(name, { status: 'ready', remaining: remaining.length, error, progress })
  })
}
