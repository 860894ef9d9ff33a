/** Runs on a team server. The server only queues them, and workers execute them in their own git clones. */
import * as z from 'zod'
import { messageOf, PinloopError } from '../../model/error.ts'
import { runSchema } from '../../model/outputs/runs.ts'
import { BRANCH_PREFIX, openItems, type Run } from '../../model/runs/run.ts'
import { needsAgent, WORKING } from '../../model/annotations/thread.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { defineOperation, type Operation } from './operation.ts'
import type { Store } from '../../project/store/store.ts'
import { withLease } from '../team/lease.ts'
import { endTeamRun, runLeaseName } from '../team/team-runs.ts'
import { cancel, runRequestSchema, runs } from './runs.ts'

/** Creates a run and assigns it every annotation that waits for the agent, so that no other run gets them. */
async function createQueuedRun(
  tx: Store,
  prefix: string,
  requestedName: string | undefined,
): Promise<Run | null> {
  const pending = (
    await tx.listAnnotations({ status: 'open', waitingOn: 'agent', forAgent: true })
  ).filter(needsAgent)
  if (pending.length === 0) return null
  const usedNames = new Set((await tx.listRuns()).map((it) => it.name.toLowerCase()))
  if (requestedName && usedNames.has(requestedName.toLowerCase()))
    throw new PinloopError(
      'conflict',
      `The name "${requestedName}" is taken by another run. Choose another.`,
    )
  let name = requestedName ?? `${prefix}-1`
  for (let number = 2; usedNames.has(name); number += 1) name = `${prefix}-${number}`
  const place = {
    branch: BRANCH_PREFIX + name,
    worktree: '',
    checkout: '',
    origin: '',
    base: '',
    family: null,
  }
  const run = await tx.addRun({ name, agent: 'A worker', ...place }, '')
  for (const { id } of pending)
    await tx.changeAnnotation(id, () => ({
      event: 'annotation.started',
      actor: 'agent',
      state: WORKING,
      run: name,
    }))
  return run
}

const start = defineOperation({
  route: 'POST /runs',
  summary: 'Queue a run for the workers. Null where there is nothing to do.',
  scope: 'owner',
  input: runRequestSchema.pick({ name: true }),
  output: runSchema.nullable(),
  async perform({ project: { store, enqueue, name: project } }, { name }) {
    if (!enqueue) {
      throw new PinloopError(
        'not-ready',
        'Workers need Postgres. Set DATABASE_URL, or run in a checkout that has this server as its "remote".',
      )
    }
    // Run names include the project's name, because projects may share a repository and so its branch names.
    const prefix = project === DEFAULT_PROJECT ? 'team' : `team-${project}`
    const run = await store.transaction((tx) => createQueuedRun(tx, prefix, name))
    // If this process dies before it has queued the run, a worker finds the run in the store and queues it.
    if (run) {
      await enqueue(run).catch(async (error: unknown) => {
        await store.transaction((tx) => endTeamRun(tx, run.name, messageOf(error)))
        throw error
      })
    }
    return run
  },
})

const stop: Operation<Run> = {
  ...cancel,
  async invoke(context, input) {
    const { store } = context.project
    const { name } = await cancel.invoke(context, input)
    // If a worker holds the run's lease, this does nothing: that worker sees the cancellation and ends the run.
    await withLease(store, runLeaseName(name), () =>
      store.transaction((tx) => endTeamRun(tx, name, 'The run was cancelled.')),
    )
    return store.getRun(name)
  },
}

function defineCloseRun(verb: 'accept' | 'discard'): Operation<Run> {
  return defineOperation({
    route: `POST /runs/:name/${verb}`,
    summary:
      verb === 'accept'
        ? "Record that a run's branch was merged."
        : "Reopen a run's annotations. Its branch stays.",
    scope: 'owner',
    input: z.object({ name: z.string() }),
    output: runSchema,
    async perform({ project }, { name }) {
      const { closeRun } = await import('../../runner/runs/close-run.ts')
      return project.store.transaction(async (tx) => {
        const run = await tx.getRun(name)
        if (run.status !== 'ready')
          throw new PinloopError('conflict', `Run "${name}" is ${run.status}.`)
        if (verb === 'accept')
          await tx.changeRunItems(
            name,
            openItems(run).map(({ number }) => ({ number, state: 'accepted' })),
          )
        await closeRun(
          tx,
          name,
          `${verb}ed`,
          `Run "${name}" was discarded, and this change with it.`,
        )
        return tx.getRun(name)
      })
    },
  })
}

export const queuedRunOperations: Operation[] = [
  start,
  runs,
  stop,
  defineCloseRun('accept'),
  defineCloseRun('discard'),
]
