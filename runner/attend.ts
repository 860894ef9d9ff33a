import { WAITING_ON_AGENT } from '../model/thread.ts'
import type { Project } from '../server/project/project.ts'
import { ensureStateFolder } from '../server/project/state-folder.ts'
import { tolerantBooksOf } from './edits/books.ts'
import { openLedger } from './edits/ledger.ts'
import { followProject } from './follow-project.ts'
import { holderMark, isHolderAlive } from './holders.ts'

/** An agent that started an annotation in a checkout and has said nothing for this long is gone. */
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
    // Every command comes through here, so this is loaded only when there is a dead run.
    const { recoverRun } = await import('./runs/recover.ts')
    // Where it fails, the run is left to the next command.
    const next = await recoverRun(project, name).then(
      () => null,
      () => holder,
    )
    if ((await store.getCustody(name)).holder === mark)
      await store.setCustody(name, { holder: next })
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
        {
          withDeleted: true,
        },
      )
    })
  }
}

/** Ends what dead processes left undone. Whatever opens the store does this first. */
export async function recover(project: Project): Promise<void> {
  if (project.hasCheckout) ensureStateFolder(project.layout.stateDir)
  await followProject(project)
  await recoverRuns(project)
  await recoverApplies(project)
  await endSilentStints(project)
}

/** Notes where the checkout's documents stand, so that committing an edit to one does not hide it. */
export async function recordBaselines(project: Project): Promise<void> {
  // Annotating needs no git. Where it fails, whatever reads the edits says why.
  if (project.layout.hasGit) await openLedger(tolerantBooksOf(project)).catch(() => undefined)
}
