import { PinloopError } from '../../model/error.ts'
import { isOpenRun, type Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { holderMark } from '../holders.ts'
import { NOBODY } from '../processes.ts'

/** Locks a run for this process, until the lock's `holder` is cleared. Throws if the run is in use or closed. */
export function holdRun(
  { store, layout }: Pick<Project, 'store' | 'layout'>,
  name: string,
  { evenClosed = false } = {},
): Promise<Run> {
  return store.transaction(async (tx) => {
    const run = await tx.getRun(name)
    const refusal =
      !isOpenRun(run) && !evenClosed
        ? `was already ${run.status}.`
        : run.status === 'running'
          ? `is still running. Wait for it to end, or stop it with: pinloop cancel ${name}`
          : (await tx.getCustody(name)).holder &&
            'is being changed by another command. Try again in a moment.'
    if (refusal) throw new PinloopError('conflict', `Run "${name}" ${refusal}`)
    await tx.setCustody(name, { holder: holderMark(layout) })
    return run
  })
}

export async function withRun<Value>(
  project: Project,
  name: string,
  work: (run: Run) => Promise<Value>,
  options: { evenClosed?: boolean } = {},
): Promise<Value> {
  const { store } = project
  const run = await holdRun(project, name, options)
  try {
    return await work(run)
  } finally {
    // If an error left work half done, hand the lock to a dead holder, so that the next command recovers the run.
    const { unsettled } = await store.getCustody(name)
    const isWhole =
      !unsettled && !(await store.listTransfers('under-way')).some((it) => it.run === name)
    await store.setCustody(name, { holder: isWhole ? null : NOBODY })
  }
}
