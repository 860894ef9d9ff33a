import { PinloopError } from '../../model/error.ts'
import { isOpenRun, type Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { ownHolderId } from '../../project/state/lock-holders.ts'
import { DEAD_PROCESS } from '../../project/system/process-identity.ts'

/** Locks a run for this process, until the lock's `holder` is cleared. Throws if the run is in use or closed. */
export function lockRun(
  { store, layout }: Pick<Project, 'store' | 'layout'>,
  name: string,
  { allowClosed = false } = {},
): Promise<Run> {
  return store.transaction(async (tx) => {
    const run = await tx.getRun(name)
    const refusal =
      !isOpenRun(run) && !allowClosed
        ? `was already ${run.status}.`
        : run.status === 'running'
          ? `is still running. Wait for it to end, or stop it with: pinloop cancel ${name}`
          : (await tx.getRunLock(name)).holder &&
            'is being changed by another command. Try again in a moment.'
    if (refusal) throw new PinloopError('conflict', `Run "${name}" ${refusal}`)
    await tx.setRunLock(name, { holder: ownHolderId(layout) })
    return run
  })
}

export async function withRunLock<Value>(
  project: Project,
  name: string,
  work: (run: Run) => Promise<Value>,
  options: { allowClosed?: boolean } = {},
): Promise<Value> {
  const { store } = project
  const run = await lockRun(project, name, options)
  try {
    return await work(run)
  } finally {
    // If an error left work half done, mark the run as locked by a dead process, so that the next command recovers it.
    const { unsettled } = await store.getRunLock(name)
    const isConsistent =
      !unsettled && !(await store.listJournalEntries('under-way')).some((it) => it.run === name)
    await store.setRunLock(name, { holder: isConsistent ? null : DEAD_PROCESS })
  }
}
