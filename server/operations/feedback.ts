import * as z from 'zod'
import { statusSchema, type Annotation, type AnnotationCollection } from '../../model/annotation.ts'
import { workingOrder } from '../../model/order.ts'
import { approvedOnly, needsAgent } from '../../model/thread.ts'
import type { Artifact } from '../../model/vocabulary.ts'
import type { Store } from '../store/store.ts'
import { defineOperation } from './operation.ts'

export type Feedback = {
  annotations: Annotation[]
  /** Direct edits are not detected. */
  edits: never[]
  summary: Record<Artifact | 'total', number>
}

/** The annotations that wait on the agent, in working order. */
export async function readPending(store: Store): Promise<Annotation[]> {
  const open = await store.listAnnotations({ status: 'open' })
  return workingOrder(approvedOnly(open.filter(needsAgent)))
}

export const read = defineOperation({
  route: 'GET /feedback',
  scope: 'owner',
  input: z.object({}),
  async perform({ project }): Promise<Feedback> {
    const annotations = await readPending(project.store)
    const summary = { requirements: 0, design: 0, code: 0, general: 0, total: annotations.length }
    for (const { artifact } of annotations) summary[artifact] += 1
    return { annotations, edits: [], summary }
  },
})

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
