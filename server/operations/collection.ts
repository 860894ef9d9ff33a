import * as z from 'zod'
import { statusSchema, type AnnotationCollection } from '../../model/annotation.ts'
import { approvedOnly } from '../../model/thread.ts'
import { defineOperation } from './operation.ts'

export const collect = defineOperation({
  route: 'GET /collection',
  scope: 'review',
  input: z.object({ status: statusSchema.default('open') }),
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
