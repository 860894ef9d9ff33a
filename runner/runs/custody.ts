import { PinloopError } from '../../model/error.ts'
import { isOpenRun, type Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { holderMark } from '../holders.ts'
import { NOBODY } from '../processes.ts'

/** Makes an open run this process's alone, until its `holder` is cleared. */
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
    // What an error left half done is finished by the next command, as after a crash.
    const { unsettled } = await store.getCustody(name)
    const isWhole =
      !unsettled && !(await store.listTransfers('under-way')).some((it) => it.run === name)
    await store.setCustody(name, { holder: isWhole ? null : NOBODY })
  }
}
