import * as z from 'zod'
import { defineOperation, type Operation } from '../server/operations/operation.ts'

// Loaded on use: a page that only asks for its pins should not wait for git and agents.
const review = () => import('./review.ts')

/** A name becomes a branch and a folder, and must never read as an option or a path. */
const newNameSchema = z
  .string()
  .max(60)
  .regex(
    /^[\p{L}\d]([\p{L}\d_-]|\.(?!\.|lock$|$))*$/u,
    'must be letters, digits, ".", "_" and "-", and start with a letter or a digit',
  )

export const runRequestSchema = z.object({
  name: newNameSchema.optional(),
  agent: z.string().optional(),
})

const namedRunSchema = z.object({ name: z.string() })

const start = defineOperation({
  route: 'POST /runs',
  scope: 'owner',
  input: runRequestSchema,
  perform: async ({ project }, request) => {
    const { startRun } = await import('./start.ts')
    return (await startRun(project, request))?.run ?? null
  },
})

export const runs = defineOperation({
  route: 'GET /runs',
  scope: 'owner',
  input: z.object({}),
  perform: async ({ project }) => ({ runs: await project.store.listRuns() }),
})

export const diff = defineOperation({
  route: 'GET /runs/:name/diff',
  scope: 'owner',
  input: namedRunSchema,
  perform: async ({ project }, { name }) => (await review()).diffRun(project, name),
})

export const accept = defineOperation({
  route: 'POST /runs/:name/accept',
  scope: 'owner',
  input: namedRunSchema,
  perform: async ({ project }, { name }) => (await review()).acceptRun(project, name),
})

export const discard = defineOperation({
  route: 'POST /runs/:name/discard',
  scope: 'owner',
  input: namedRunSchema,
  perform: async ({ project }, { name }) => (await review()).discardRun(project, name),
})

export const runOperations: Operation[] = [start, runs, diff, accept, discard]
