import * as z from 'zod'
import { artifactSchema, newAnnotationSchema, statusSchema } from '../../model/annotation.ts'
import { classify } from '../../model/classify.ts'
import { tolerantClassifier } from '../project/config-file.ts'
import { defineOperation } from './operation.ts'
import { sightFiles } from './sightings.ts'
import { speaker } from './speaker.ts'

const count = z.coerce.number().int().nonnegative().optional()

export const add = defineOperation({
  route: 'POST /annotations',
  scope: 'submit',
  input: newAnnotationSchema,
  async perform({ project: { store, layout }, caller }, input) {
    const artifact = classify(input, input.file ? tolerantClassifier(layout) : undefined)
    const sightings = sightFiles(layout.root, input)
    return store.transaction(async (tx) => {
      const [home] = await tx.listRuns({ worktree: layout.root })
      const annotation = await tx.addAnnotation({
        ...input,
        ...speaker(caller, 'person'),
        ...(home && { run: home.name, preview: home.name }),
        artifact,
        reporter: caller.reporter ?? '',
      })
      await tx.addSightings(annotation.id, sightings)
      return annotation
    })
  },
})

export const filterSchema = z
  .object({
    status: statusSchema,
    artifact: artifactSchema,
    waitingOn: z.enum(['agent', 'person']),
    page: z.string(),
    run: z.string(),
    search: z.string().max(500),
  })
  .partial()

export const list = defineOperation({
  route: 'GET /annotations',
  scope: 'submit',
  input: filterSchema.extend({
    active: z.stringbool().optional(),
    newestFirst: z.stringbool().optional(),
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

const MAX_PAGES = 200

export const pages = defineOperation({
  route: 'GET /pages',
  scope: 'review',
  input: z.object({}),
  perform: async ({ project }) => ({ pages: await project.store.listPages(MAX_PAGES) }),
})
