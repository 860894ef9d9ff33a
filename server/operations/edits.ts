import * as z from 'zod'
import { annotationsSchema, feedbackSchema, importedSchema } from '../../model/outputs/feedback.ts'
import { editSchema } from '../../model/runs/edit.ts'
import { defineOperation } from './operation.ts'

const feedback = () => import('../../runner/feedback/read-feedback.ts')
const editDecisions = () => import('../../runner/edits/edit-decisions.ts')

const requestSchema = z.object({ path: z.string().min(1), patch: z.string().optional() })

export const readFeedback = defineOperation({
  route: 'GET /feedback',
  summary: 'Return what is pending, in working order.',
  scope: 'owner',
  output: feedbackSchema,
  perform: async ({ project }) => (await feedback()).readFeedback(project),
})

export const readFeedbackByFile = defineOperation({
  route: 'GET /feedback/files',
  summary: 'Return what is pending, grouped by file.',
  scope: 'owner',
  output: z.object({
    files: z.array(
      z.object({
        path: z.string().nullable(),
        annotations: annotationsSchema,
        edit: editSchema.nullable(),
      }),
    ),
    summary: feedbackSchema.shape.summary,
  }),
  async perform({ project }) {
    const runner = await feedback()
    const pending = await runner.readFeedback(project)
    return { files: runner.groupByFile(pending), summary: pending.summary }
  },
})

export const listEdits = defineOperation({
  route: 'GET /edits',
  summary: 'List the pending edits.',
  scope: 'owner',
  output: z.object({ edits: z.array(editSchema) }),
  perform: async ({ project }) => ({ edits: await (await feedback()).listEdits(project) }),
})

export const acceptEdit = defineOperation({
  route: 'POST /edits/accept',
  summary: "Move a file's baseline to what it is now.",
  scope: 'owner',
  input: requestSchema,
  output: editSchema,
  perform: async ({ project }, request) => (await editDecisions()).acceptEdit(project, request),
})

export const rejectEdit = defineOperation({
  route: 'POST /edits/reject',
  summary: 'Restore a file to its baseline, and save the patch.',
  scope: 'owner',
  input: requestSchema,
  output: editSchema.extend({ savedPatch: z.string() }),
  perform: async ({ project }, request) => (await editDecisions()).rejectEdit(project, request),
})

export const importPatch = defineOperation({
  route: 'POST /edits/import',
  summary: 'Apply a patch as an edit.',
  scope: 'owner',
  input: z.object({ patch: z.string() }),
  output: importedSchema.extend({ edits: z.array(editSchema) }),
  perform: async ({ project }, { patch }) =>
    (await import('../../runner/edits/import-patch.ts')).importPatch(project, patch),
})
