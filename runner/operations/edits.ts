import * as z from 'zod'
import { defineOperation, type Operation } from '../../server/operations/operation.ts'

const feedback = () => import('../feedback.ts')
const verdicts = () => import('../edits/verdicts.ts')

const editSchema = z.object({ path: z.string().min(1), patch: z.string().optional() })

export const read = defineOperation({
  route: 'GET /feedback',
  scope: 'owner',
  input: z.object({}),
  perform: async ({ project }) => (await feedback()).readFeedback(project),
})

export const list = defineOperation({
  route: 'GET /edits',
  scope: 'owner',
  input: z.object({}),
  perform: async ({ project }) => ({ edits: await (await feedback()).listEdits(project) }),
})

export const accept = defineOperation({
  route: 'POST /edits/accept',
  scope: 'owner',
  input: editSchema,
  perform: async ({ project }, request) => (await verdicts()).acceptEdit(project, request),
})

export const reject = defineOperation({
  route: 'POST /edits/reject',
  scope: 'owner',
  input: editSchema,
  perform: async ({ project }, request) => (await verdicts()).rejectEdit(project, request),
})

export const importPatch = defineOperation({
  route: 'POST /edits/import',
  scope: 'owner',
  input: z.object({ patch: z.string() }),
  perform: async ({ project }, { patch }) =>
    (await import('../edits/import-patch.ts')).importPatch(project, patch),
})

export const editOperations: Operation[] = [read, list, accept, reject, importPatch]
