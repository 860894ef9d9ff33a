import * as z from 'zod'
import { isDeviceName } from '../../model/windows-device-name.ts'
import { PinloopError } from '../../model/error.ts'
import { artifactSchema } from '../../model/annotations/annotation.ts'
import { appliedSchema } from '../../model/outputs/feedback.ts'
import { runSchema, reviewResultSchema } from '../../model/runs/run-schema.ts'
import { defineOperation, fileSchema } from './operation.ts'
import { readProofPicture } from '../../runner/proof/pictures.ts'
import { logFileOf, readTail } from '../../project/state/logs.ts'

// Each operation imports its code on first use, so a page that only lists pins does not load git and agent code.

/** A run's name is used for a branch and a folder, so it must not look like a command-line option or a path. */
const newNameSchema = z
  .string()
  .max(60)
  .regex(
    /^[\p{L}\d]([\p{L}\d_-]|\.(?!\.|lock$|$))*$/u,
    'must be letters, digits, ".", "_" and "-", and start with a letter or a digit',
  )
  .refine((it) => !isDeviceName(it), 'is reserved on Windows')

export const runRequestSchema = z.object({
  name: newNameSchema.optional(),
  agent: z.string().optional(),
  proof: z.boolean().optional(),
  variants: z.coerce.number('must be a number from 1 to 9').int().min(1).max(9).optional(),
})

export const namedRunSchema = z.object({ name: z.string() })
const selectionSchema = namedRunSchema.extend({ only: z.array(z.string()).min(1).optional() })

export const startRun = defineOperation({
  route: 'POST /runs',
  summary: 'Start a run. Returns null if there is nothing to do.',
  scope: 'owner',
  input: runRequestSchema,
  output: runSchema.nullable(),
  async perform({ project, runObserver }, request) {
    const loop = await import('../../runner/loop/start-run.ts')
    const started = await loop.startRun(project, request, runObserver)
    if (started) runObserver?.onStart(started)
    return started?.runs[0] ?? null
  },
})

export const planRun = defineOperation({
  route: 'GET /plan',
  summary: 'Report what a run would do.',
  scope: 'owner',
  input: runRequestSchema,
  output: z.object({
    continues: z.string().nullable(),
    items: z.array(
      z.object({
        id: z.string(),
        artifact: artifactSchema,
        file: z.string().nullable(),
        title: z.string(),
      }),
    ),
  }),
  async perform({ project }, request) {
    const loop = await import('../../runner/loop/plan-run.ts')
    const { orderByOrigins } = await import('../../runner/feedback/read-feedback.ts')
    const { run, items: planned, editContext } = await loop.planRun(project, request)
    const ordered = await orderByOrigins(editContext, planned)
    const items = ordered.map(({ id, artifact, file = null, title }) => ({
      id,
      artifact,
      file,
      title,
    }))
    return { continues: run?.name ?? null, items }
  },
})

export const listRuns = defineOperation({
  route: 'GET /runs',
  summary: 'List runs with their worktrees, oldest first.',
  scope: 'owner',
  hosted: true,
  output: z.object({ runs: z.array(runSchema) }),
  perform: async ({ project }) => ({ runs: await project.store.listRuns() }),
})

export const diffRun = defineOperation({
  route: 'GET /runs/:name/diff',
  summary: 'Return a run with its patch.',
  scope: 'owner',
  input: namedRunSchema,
  output: runSchema.extend({ patch: z.string() }),
  perform: async ({ project }, { name }) =>
    (await import('../../runner/review/diff.ts')).diffRun(project, name),
})

export const listRunChanges = defineOperation({
  route: 'GET /runs/:name/changes',
  summary: "Return a patch for each of a run's items.",
  scope: 'owner',
  input: namedRunSchema,
  output: z.object({
    changes: z.array(z.object({ id: z.string(), number: z.int().nullable(), patch: z.string() })),
  }),
  perform: async ({ project }, { name }) => ({
    changes: await (await import('../../runner/review/diff.ts')).listChanges(project, name),
  }),
})

export const readTaskLog = defineOperation({
  route: 'GET /runs/:name/log',
  summary: "Return the end of one task's log.",
  scope: 'owner',
  input: namedRunSchema.extend({ id: z.string() }),
  output: z.object({ log: z.string() }),
  async perform({ project: { store, layout } }, { name, id }) {
    const run = await store.getRun(name)
    return { log: await readTail(logFileOf(layout, run.name, id)) }
  },
})

export const getProofPicture = defineOperation({
  route: 'GET /runs/:name/pictures/:file',
  summary: "Return a proof's picture.",
  scope: 'owner',
  input: namedRunSchema.extend({ file: z.string() }),
  output: fileSchema,
  perform: async ({ project: { store, layout } }, { name, file }) =>
    readProofPicture(layout, (await store.getRun(name)).name, file),
})

export const cancelRun = defineOperation({
  route: 'POST /runs/:name/cancel',
  summary: 'Stop a run.',
  scope: 'owner',
  input: namedRunSchema,
  output: runSchema,
  perform: ({ project }, { name }) =>
    project.store.transaction(async (tx) => {
      const run = await tx.getRun(name)
      if (run.status !== 'running')
        throw new PinloopError('conflict', `Run "${name}" is not running.`)
      await tx.setRunLock(name, { cancelled: true })
      return run
    }),
})

export const acceptRun = defineOperation({
  route: 'POST /runs/:name/accept',
  summary: "Merge a run's changes into the checkout.",
  scope: 'owner',
  input: selectionSchema.extend({
    commit: z.boolean().optional(),
    elsewhere: z
      .boolean()
      .optional()
      .describe("False refuses if the checkout has left the run's branch."),
  }),
  output: reviewResultSchema,
  perform: async ({ project }, request) =>
    (await import('../../runner/review/accept.ts')).acceptRun(project, request),
})

export const discardRun = defineOperation({
  route: 'POST /runs/:name/discard',
  summary: "Drop a run's changes.",
  scope: 'owner',
  input: selectionSchema,
  output: reviewResultSchema,
  perform: async ({ project }, request) =>
    (await import('../../runner/review/discard.ts')).discardRun(project, request),
})

export const updateRun = defineOperation({
  route: 'POST /runs/:name/update',
  summary: "Move a run onto today's files.",
  scope: 'owner',
  input: namedRunSchema.extend({ agent: z.string().optional(), proof: z.boolean().optional() }),
  output: reviewResultSchema,
  async perform({ project, runObserver }, request) {
    const review = await import('../../runner/review/update.ts')
    const { result, started } = await review.updateRun(project, request, runObserver)
    if (started) runObserver?.onStart(started)
    return result
  },
})

export const undoLast = defineOperation({
  route: 'POST /undo',
  summary: 'Undo the last accept or apply, or the apply of one annotation.',
  scope: 'owner',
  input: z.object({ annotation: z.string().optional() }),
  output: z.union([reviewResultSchema, appliedSchema]),
  perform: async ({ project }, { annotation }) =>
    (await import('../../runner/review/undo.ts')).undoLast(project, annotation),
})

export const cleanRuns = defineOperation({
  route: 'POST /clean',
  summary: 'Discard the runs that changed nothing, and remove old logs.',
  scope: 'owner',
  input: z.object({ all: z.boolean().default(false) }),
  output: z.object({ discarded: z.array(z.string()), remarks: z.array(z.string()) }),
  perform: async ({ project }, request) =>
    (await import('../../runner/review/discard.ts')).cleanRuns(project, request),
})
