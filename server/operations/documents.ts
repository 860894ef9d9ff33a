import * as z from 'zod'
import { LIMITS } from '../../model/limits.ts'
import { defineOperation } from './operation.ts'

const documents = () => import('../../runner/edits/documents.ts')

const text = z.string().max(LIMITS.textFileBytes)
const documentSchema = z.object({ path: z.string(), text: z.string() })

export const listDocuments = defineOperation({
  route: 'GET /documents',
  summary: 'List the features and their documents.',
  scope: 'owner',
  output: z.object({
    features: z.array(z.object({ folder: z.string(), documents: z.array(z.string()) })),
  }),
  perform: async ({ project }) => ({ features: await (await documents()).listFeatures(project) }),
})

export const showDocument = defineOperation({
  route: 'GET /document',
  summary: 'Read a document.',
  scope: 'owner',
  input: z.object({ path: z.string() }),
  output: documentSchema,
  perform: async ({ project }, { path }) => (await documents()).readDocument(project, path),
})

export const saveDocument = defineOperation({
  route: 'POST /document',
  summary: 'Save a document, merged with what changed since its base.',
  scope: 'owner',
  input: z.object({ path: z.string(), text, base: text.nullable() }),
  output: documentSchema,
  perform: async ({ project }, draft) => (await documents()).saveDocument(project, draft),
})
