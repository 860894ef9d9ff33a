import * as z from 'zod'
import { LIMITS } from '../../model/limits.ts'
import { defineOperation, type Operation } from '../../server/operations/operation.ts'

const documents = () => import('../edits/documents.ts')

const text = z.string().max(LIMITS.textFileBytes)

const list = defineOperation({
  route: 'GET /documents',
  scope: 'owner',
  input: z.object({}),
  perform: async ({ project }) => ({ features: await (await documents()).listFeatures(project) }),
})

const show = defineOperation({
  route: 'GET /document',
  scope: 'owner',
  input: z.object({ path: z.string() }),
  perform: async ({ project }, { path }) => (await documents()).readDocument(project, path),
})

const save = defineOperation({
  route: 'POST /document',
  scope: 'owner',
  input: z.object({ path: z.string(), text, base: text.nullable() }),
  perform: async ({ project }, draft) => (await documents()).saveDocument(project, draft),
})

export const documentOperations: Operation[] = [list, show, save]
