import * as z from 'zod'
import {
  artifactSchema,
  statusSchema,
  type Annotation,
  type AnnotationCollection,
} from '../../model/annotations/annotation.ts'
import { approvedOnly } from '../../model/annotations/thread.ts'
import { annotationSchema, annotationsSchema } from '../../model/outputs/feedback.ts'
import { CATEGORIES, STATUSES } from '../../model/enums.ts'
import type { AnnotationFilter } from '../../project/store/annotation-reads.ts'
import { withOrigins } from '../../runner/origins/origin-finder.ts'
import { audienceOf, requireScope, type Caller } from '../access/caller.ts'
import { defineOperation, type Context } from './operation.ts'

const count = z.coerce.number().int().nonnegative().optional()

export const filterSchema = z
  .object({
    status: statusSchema,
    artifact: artifactSchema,
    waitingOn: z.enum(['agent', 'person']),
    page: z.string(),
    run: z.string(),
    search: z.string().max(500),
    category: z.enum(CATEGORIES),
    cluster: z.string(),
    reporter: z.string(),
    unapproved: z.union([z.boolean(), z.stringbool()]),
  })
  .partial()

/**
 * Limits a filter to the annotations that the caller may see. Public reporters may not filter by search text or run,
 * since the matches would reveal text that is hidden from them.
 */
function visibleTo(caller: Caller, filter: AnnotationFilter): AnnotationFilter {
  if (audienceOf(caller) === 'submit' && (filter.search ?? filter.run))
    requireScope(caller, 'review')
  return { ...filter, reporter: caller.reporter ?? filter.reporter }
}

export const listAnnotations = defineOperation({
  route: 'GET /annotations',
  summary: 'List annotations, oldest first.',
  scope: 'submit',
  hosted: true,
  input: filterSchema.extend({
    active: z.stringbool().optional(),
    forAgent: z.stringbool().optional(),
    newestFirst: z.stringbool().optional(),
    limit: count,
    offset: count,
  }),
  output: z.object({ annotations: annotationsSchema, total: z.int() }),
  async perform({ project: { store }, caller }, input) {
    const filter = visibleTo(caller, input)
    const [annotations, total] = await Promise.all([
      store.listAnnotations(filter),
      store.countAnnotations(filter),
    ])
    return { annotations, total }
  },
})

/** For the owner of a checkout, adds where each target's text and styles are written. */
export async function withOriginsForOwner(
  { project, caller }: Context,
  stored: Annotation[],
): Promise<Annotation[]> {
  if (caller.scope !== 'owner' || !project.hasCheckout) return stored
  return withOrigins(project.store, project.layout.root, stored)
}

export const showAnnotation = defineOperation({
  route: 'GET /annotations/:id',
  summary: 'Return one annotation with its thread.',
  scope: 'submit',
  hosted: true,
  input: z.object({ id: z.string() }),
  output: annotationSchema,
  async perform(context, { id }) {
    const { project, caller } = context
    const annotation = await project.store.getAnnotation(id, { reporter: caller.reporter })
    return (await withOriginsForOwner(context, [annotation]))[0] ?? annotation
  },
})

export const countAnnotations = defineOperation({
  route: 'GET /counts',
  summary: 'Count annotations by status, and the open ones by who they wait on.',
  scope: 'submit',
  hosted: true,
  input: filterSchema,
  output: z.record(z.enum([...STATUSES, 'total', 'waitingOnAgent', 'waitingOnPerson']), z.int()),
  async perform({ project, caller }, filter) {
    const byStatus = { open: 0, working: 0, resolved: 0, rejected: 0 }
    const sums = { total: 0, ...byStatus, waitingOnAgent: 0, waitingOnPerson: 0 }
    const stateCounts = await project.store.countByState(visibleTo(caller, filter))
    for (const { status, waitingOn, isFree, total } of stateCounts) {
      sums.total += total
      sums[status] += total
      if (status === 'open')
        sums[isFree && waitingOn === 'agent' ? 'waitingOnAgent' : 'waitingOnPerson'] += total
    }
    return sums
  },
})

const MAX_PAGES = 200

export const listPages = defineOperation({
  route: 'GET /pages',
  summary: 'List the 200 pages with the most annotations.',
  scope: 'review',
  hosted: true,
  output: z.object({ pages: z.array(z.object({ path: z.string(), total: z.int() })) }),
  perform: async ({ project }) => ({ pages: await project.store.listPages(MAX_PAGES) }),
})

export const collectAnnotations = defineOperation({
  route: 'GET /collection',
  summary: 'Return the approved annotations, as Collect does.',
  scope: 'review',
  hosted: true,
  input: z.object({ status: statusSchema.default('open') }),
  output: z.object({
    createdAt: z.string(),
    page: z.object({ domain: z.string(), path: z.string() }),
    annotations: annotationsSchema,
  }),
  async perform(context, filter): Promise<AnnotationCollection> {
    const annotations = approvedOnly(await context.project.store.listAnnotations(filter))
    const page = annotations.find((annotation) => annotation.page)?.page
    return {
      createdAt: new Date().toISOString(),
      page: page ?? { domain: '', path: '' },
      annotations: await withOriginsForOwner(context, annotations),
    }
  },
})
