import * as z from 'zod'
import { newAnnotationSchema, statusSchema } from '../../model/annotation.ts'
import { classify } from '../../model/classify.ts'
import { defineOperation } from './operation.ts'
import { speaker } from './speaker.ts'

const count = z.coerce.number().int().nonnegative().optional()

export const add = defineOperation({
  route: 'POST /annotations',
  scope: 'submit',
  input: newAnnotationSchema,
  perform: ({ project, caller }, input) =>
    project.store.addAnnotation({
      ...input,
      ...speaker(caller, 'person'),
      artifact: classify(input),
      reporter: caller.reporter ?? '',
    }),
})

export const list = defineOperation({
  route: 'GET /annotations',
  scope: 'submit',
  input: z.object({
    status: statusSchema.optional(),
    active: z.stringbool().optional(),
    limit: count,
    offset: count,
  }),
  async perform({ project: { store }, caller }, input) {
    const filter = { ...input, reporter: caller.reporter }
    return {
      annotations: await store.listAnnotations(filter),
      total: await store.countAnnotations(filter),
    }
  },
})

export const show = defineOperation({
  route: 'GET /annotations/:id',
  scope: 'submit',
  input: z.object({ id: z.string() }),
  perform: ({ project, caller }, { id }) =>
    project.store.getAnnotation(id, { reporter: caller.reporter }),
})
