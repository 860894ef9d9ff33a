import { debugError } from '../model/debug.ts'
import { WAITING_ON_AGENT } from '../model/thread.ts'
import type { Project } from '../server/project/project.ts'
import { ensureStateFolder } from '../server/project/state-folder.ts'
import { tolerantBooksOf } from './edits/books.ts'
import { openLedger } from './edits/ledger.ts'
import { followProject } from './follow-project.ts'
import { holderMark, isHolderAlive } from './holders.ts'

/** An agent session is considered abandoned once its annotation has not changed for this long. */
const STINT_MS = 30 * 60 * 1000

async function recoverRuns(project: Project): Promise<void> {
  const { store, layout } = project
  for (const { name, holder } of await store.listUnfinishedRuns()) {
    if (holder && isHolderAlive(layout, holder)) continue
    const mark = holderMark(layout)
    const isOurs = await store.transaction(async (tx) => {
      if ((await tx.getCustody(name)).holder !== holder) return false
      await tx.setCustody(name, { holder: mark })
      return true
    })
    if (!isOurs) continue
    // Imported lazily: every command calls this function, and few have a crashed run to recover.
    const { recoverRun } = await import('./runs/recover.ts')
    // If recovery fails, the run's lock goes back to the dead holder, so that the next command tries again.
    const isRecovered = await recoverRun(project, name).then(() => true, debugError)
    if ((await store.getCustody(name)).holder === mark)
      await store.setCustody(name, { holder: isRecovered ? null : holder })
  }
}

async function recoverApplies(project: Project): Promise<void> {
  const underWay = await project.store.listTransfers('under-way')
  if (underWay.some(({ holder }) => holder && !isHolderAlive(project.layout, holder)))
    await (await import('./review/transfer.ts')).recoverTransfers(project, '')
}

async function endSilentStints({ store }: Project): Promise<void> {
  for (const { id, startedAt } of await store.listStints()) {
    const [annotation] = await store.listAnnotations({ id, withDeleted: true })
    if (Date.now() - Date.parse(annotation?.updatedAt ?? startedAt) < STINT_MS) continue
    await store.transaction(async (tx) => {
      await tx.removeStint(id)
      const change = {
        event: 'annotation.reopened',
        actor: 'agent',
        state: WAITING_ON_AGENT,
      } as const
      await tx.changeAnnotation(
        id,
        ({ status, run }) => (status === 'working' && !run ? change : null),
        { withDeleted: true },
      )
    })
  }
}

/** Cleans up the runs, applies and agent sessions of dead processes. Call this first after opening the store. */
export async function recover(project: Project): Promise<void> {
  if (project.hasCheckout) ensureStateFolder(project.layout.stateDir)
  await followProject(project)
  await recoverRuns(project)
  await recoverApplies(project)
  await endSilentStints(project)
}

/** Records the baselines of the checkout's documents, so that an edit stays pending after the user commits it. */
export async function recordBaselines(project: Project): Promise<void> {
  // Annotating must work even if git fails. The next command that reads edits reports the same failure.
  if (project.layout.hasGit) await openLedger(tolerantBooksOf(project)).catch(debugError)
}
