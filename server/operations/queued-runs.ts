/** The operations for a team server's runs. The server only queues runs; workers execute them in their own clones. */
import { messageOf, PinloopError } from '../../model/error.ts'
import { runSchema } from '../../model/runs/run-schema.ts'
import { BRANCH_PREFIX, openItems, type Run } from '../../model/runs/run.ts'
import { needsAgent, WORKING } from '../../model/annotations/thread.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { defineOperation } from './operation.ts'
import type { Store } from '../../project/store/store.ts'
import { withLease } from '../team/lease.ts'
import { endTeamRun, runLeaseName } from '../team/team-runs.ts'
import { cancelRun, runRequestSchema, namedRunSchema } from './runs.ts'

/** Creates a run and assigns it every annotation that waits for the agent, so that no other run gets them. */
async function createQueuedRun(
  tx: Store,
  prefix: string,
  requestedName: string | undefined,
): Promise<Run | null> {
  const open = await tx.listAnnotations({ status: 'open', waitingOn: 'agent', forAgent: true })
  const pending = open.filter(needsAgent)
  if (pending.length === 0) return null
  const usedNames = new Set((await tx.listRuns()).map((it) => it.name.toLowerCase()))
  if (requestedName && usedNames.has(requestedName.toLowerCase()))
    throw new PinloopError(
      'conflict',
      `The name "${requestedName}" is taken by another run. Choose another.`,
    )
  let name = requestedName ?? `${prefix}-1`
  for (let number = 2; usedNames.has(name); number += 1) name = `${prefix}-${number}`
  const place = { branch: BRANCH_PREFIX + name, worktree: '', checkout: '', origin: '', base: '' }
  const run = await tx.addRun({ name, agent: 'A worker', family: null, ...place }, '')
  const change = { event: 'annotation.started', actor: 'agent', state: WORKING, run: name } as const
  for (const { id } of pending) await tx.changeAnnotation(id, () => change)
  return run
}

export const queueRun = defineOperation({
  route: 'POST /runs',
  summary: 'Queue a run for the workers. Returns null if there is nothing to do.',
  scope: 'owner',
  hosted: 'only',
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

export const cancelQueuedRun = defineOperation({
  route: 'POST /runs/:name/cancel',
  summary: 'Stop a run.',
  scope: 'owner',
  hosted: 'only',
  input: namedRunSchema,
  output: runSchema,
  async perform(context, { name }) {
    const { store } = context.project
    await cancelRun.invoke(context, { name })
    // If a worker holds the run's lease, this does nothing: that worker sees the cancellation and ends the run.
    await withLease(store, runLeaseName(name), () =>
      store.transaction((tx) => endTeamRun(tx, name, 'The run was cancelled.')),
    )
    return store.getRun(name)
  },
})

async function closeQueuedRun(
  store: Store,
  name: string,
  state: 'accepted' | 'discarded',
): Promise<Run> {
  const { closeRun } = await import('../../runner/runs/close-run.ts')
  return store.transaction(async (tx) => {
    const run = await tx.getRun(name)
    if (run.status !== 'ready')
      throw new PinloopError('conflict', `Run "${name}" is ${run.status}.`)
    if (state === 'accepted') {
      const items = openItems(run).map(({ number }) => ({ number, state }))
      await tx.changeRunItems(name, items)
    }
    await closeRun(tx, name, state, `Run "${name}" was discarded, and this change with it.`)
    return tx.getRun(name)
  })
}

export const acceptQueuedRun = defineOperation({
  route: 'POST /runs/:name/accept',
  summary: "Record that a run's branch was merged.",
  scope: 'owner',
  hosted: 'only',
  input: namedRunSchema,
  output: runSchema,
  perform: ({ project }, { name }) => closeQueuedRun(project.store, name, 'accepted'),
})

export const discardQueuedRun = defineOperation({
  route: 'POST /runs/:name/discard',
  summary: "Reopen a run's annotations. Its branch stays.",
  scope: 'owner',
  hosted: 'only',
  input: namedRunSchema,
  output: runSchema,
  perform: ({ project }, { name }) => closeQueuedRun(project.store, name, 'discarded'),
})
