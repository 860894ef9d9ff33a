import { debugError } from '../../model/debug.ts'
import { WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import { ensureStateFolder } from '../../project/state/state-folder.ts'
import { tolerantEditContextOf } from '../edits/edit-context.ts'
import { syncBaselines } from '../edits/baselines.ts'
import { updateMovedProject } from './update-moved-project.ts'
import { ownHolderId, isHolderAlive } from '../../project/state/lock-holders.ts'
import type { ComputeChange } from '../../project/store/annotation-updates.ts'

/** An agent that works directly in the checkout counts as gone once its annotation has not changed for this long. */
const SESSION_TIMEOUT_MS = 30 * 60 * 1000

const reopenIfAbandoned: ComputeChange = ({ status, run }) => {
  if (status !== 'working' || run) return null
  return { event: 'annotation.reopened', actor: 'agent', state: WAITING_ON_AGENT }
}

async function recoverRuns(project: Project): Promise<void> {
  const { store, layout } = project
  for (const { name, holder } of await store.listUnfinishedRuns()) {
    if (holder && isHolderAlive(layout, holder)) continue
    const ownId = ownHolderId(layout)
    const hasLock = await store.transaction(async (tx) => {
      if ((await tx.getRunLock(name)).holder !== holder) return false
      await tx.setRunLock(name, { holder: ownId })
      return true
    })
    if (!hasLock) continue
    // Imported lazily: every command calls this function, and few have a crashed run to recover.
    const { recoverRun } = await import('./recover-run.ts')
    // If recovering a run fails, its lock goes back to the process that died, so that the next command tries again.
    const isRecovered = await recoverRun(project, name).then(() => true, debugError)
    if ((await store.getRunLock(name)).holder === ownId)
      await store.setRunLock(name, { holder: isRecovered ? null : holder })
  }
}

async function recoverApplies(project: Project): Promise<void> {
  const underWay = await project.store.listJournalEntries('under-way')
  if (underWay.some(({ holder }) => holder && !isHolderAlive(project.layout, holder)))
    await (await import('../checkout/apply-journal.ts')).recoverJournal(project, '')
}

async function expireAgentSessions({ store }: Project): Promise<void> {
  for (const { id, startedAt } of await store.listAgentSessions()) {
    const [annotation] = await store.listAnnotations({ id, withDeleted: true })
    if (Date.now() - Date.parse(annotation?.updatedAt ?? startedAt) < SESSION_TIMEOUT_MS) continue
    await store.transaction(async (tx) => {
      await tx.removeAgentSession(id)
      await tx.changeAnnotation(id, reopenIfAbandoned, { withDeleted: true })
    })
  }
}

/** Cleans up runs, Apply now writes and agents' work left by dead processes. Call it right after opening the store. */
export async function recover(project: Project): Promise<void> {
  if (project.hasCheckout) ensureStateFolder(project.layout.stateDir)
  await updateMovedProject(project)
  await recoverRuns(project)
  await recoverApplies(project)
  await expireAgentSessions(project)
}

/** Records the baselines of the checkout's documents, so that an edit stays pending after the user commits it. */
export async function recordBaselines(project: Project): Promise<void> {
  // Annotating must work even if git fails. The next command that reads edits reports the same failure.
  if (project.layout.hasGit) await syncBaselines(tolerantEditContextOf(project)).catch(debugError)
}
