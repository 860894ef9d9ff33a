import * as z from 'zod'
import { statusSchema, type AnnotationCollection } from '../../model/annotations/annotation.ts'
import { approvedOnly } from '../../model/annotations/thread.ts'
import { annotationsSchema } from '../../model/outputs/feedback.ts'
import { defineOperation } from './operation.ts'

export const collect = defineOperation({
  route: 'GET /collection',
  summary: 'Give the approved annotations, as Collect does.',
  scope: 'review',
  input: z.object({ status: statusSchema.default('open') }),
  output: z.object({
    createdAt: z.string(),
    page: z.object({ domain: z.string(), path: z.string() }),
    annotations: annotationsSchema,
  }),
  async perform({ project }, filter): Promise<AnnotationCollection> {
    const annotations = approvedOnly(await project.store.listAnnotations(filter))
    const page = annotations.find((annotation) => annotation.page)?.page
    return {
      createdAt: new Date().toISOString(),
      page: page ?? { domain: '', path: '' },
      annotations,
    }
  },
})
