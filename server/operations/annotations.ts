import * as z from 'zod'
import { artifactSchema, newAnnotationSchema, statusSchema } from '../../model/annotation.ts'
import { classify } from '../../model/classify.ts'
import { annotationSchema, annotationsSchema } from '../../model/outputs/feedback.ts'
import { STATUSES } from '../../model/vocabulary.ts'
import { tolerantClassifier } from '../project/config-file.ts'
import { defineOperation } from './operation.ts'
import { sightFiles } from './sightings.ts'
import { REVIEWING_AGENT, speaker } from './speaker.ts'

const count = z.coerce.number().int().nonnegative().optional()

export const add = defineOperation({
  route: 'POST /annotations',
  summary: 'Add an annotation. A repeated clientId adds nothing.',
  scope: 'submit',
  input: newAnnotationSchema,
  output: annotationSchema,
  async perform({ project: { store, layout }, caller }, input) {
    const artifact = classify(input, input.file ? tolerantClassifier(layout) : undefined)
    const sightings = sightFiles(layout.root, input)
    return store.transaction(async (tx) => {
      const [home] = await tx.listRuns({ worktree: layout.root })
      const annotation = await tx.addAnnotation({
        ...input,
        ...speaker(caller, 'person'),
        ...(input.as === 'agent' && REVIEWING_AGENT),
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
  summary: 'List annotations, oldest first.',
  scope: 'submit',
  input: filterSchema.extend({
    active: z.stringbool().optional(),
    forAgent: z.stringbool().optional(),
    newestFirst: z.stringbool().optional(),
    limit: count,
    offset: count,
  }),
  output: z.object({ annotations: annotationsSchema, total: z.int() }),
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
  summary: 'Give one annotation with its thread.',
  scope: 'submit',
  input: z.object({ id: z.string() }),
  output: annotationSchema,
  perform: ({ project, caller }, { id }) =>
    project.store.getAnnotation(id, { reporter: caller.reporter }),
})

export const counts = defineOperation({
  route: 'GET /counts',
  summary: 'Count annotations by status, and the open ones by who they wait on.',
  scope: 'submit',
  input: filterSchema,
  output: z.record(z.enum([...STATUSES, 'total', 'waitingOnAgent', 'waitingOnPerson']), z.int()),
  async perform({ project, caller }, filter) {
    const byStatus = { open: 0, working: 0, resolved: 0, rejected: 0 }
    const sums = { total: 0, ...byStatus, waitingOnAgent: 0, waitingOnPerson: 0 }
    const tallies = await project.store.countByState({ ...filter, reporter: caller.reporter })
    for (const { status, waitingOn, isFree, total } of tallies) {
      sums.total += total
      sums[status] += total
      if (status === 'open')
        sums[isFree && waitingOn === 'agent' ? 'waitingOnAgent' : 'waitingOnPerson'] += total
    }
    return sums
  },
})

const MAX_PAGES = 200

export const pages = defineOperation({
  route: 'GET /pages',
  summary: 'List the 200 pages with the most annotations.',
  scope: 'review',
  input: z.object({}),
  output: z.object({ pages: z.array(z.object({ path: z.string(), total: z.int() })) }),
  perform: async ({ project }) => ({ pages: await project.store.listPages(MAX_PAGES) }),
})
