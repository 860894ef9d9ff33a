import * as z from 'zod'
import {
  artifactSchema,
  statusSchema,
  submissionSchema,
  type Annotation,
} from '../../model/annotations/annotation.ts'
import { classify } from '../../model/annotations/classify-artifact.ts'
import { PinloopError } from '../../model/error.ts'
import { isChangeGesture, titleOf } from '../../model/annotations/gesture-title.ts'
import { renderingFor } from '../../model/annotations/rendering.ts'
import { annotationSchema, annotationsSchema } from '../../model/outputs/feedback.ts'
import { CATEGORIES, STATUSES } from '../../model/enums.ts'
import { loadClassifierOrDefault } from '../../project/config-file.ts'
import type { Project } from '../../project/project.ts'
import type { AnnotationDraft } from '../../project/store/annotation-inserts.ts'
import type { AnnotationFilter } from '../../project/store/annotation-reads.ts'
import { audienceOf, requireScope, type Caller } from '../access/caller.ts'
import { defineOperation } from './operation.ts'
import { withRelativePaths, snapshotSources } from '../../runner/tasks/source-snapshots.ts'
import { ANONYMOUS, reporterOf, authorshipOf } from '../access/authorship.ts'

const count = z.coerce.number().int().nonnegative().optional()

type Draft = Omit<AnnotationDraft, 'artifact'> & Omit<z.output<typeof submissionSchema>, 'note'>

/**
 * Adds an annotation with snapshots of the files that it names. A note on a deployed build needs none, because git has
 * that build's files.
 */
function addInCheckout({ store, layout }: Project, draft: Draft): Promise<Annotation> {
  const artifact = classify(draft, draft.file ? loadClassifierOrDefault(layout) : undefined)
  const snapshots = draft.build ? undefined : snapshotSources(layout.root, draft)
  return store.transaction(async (tx) => {
    const [previewedRun] = await tx.listRuns({ worktree: layout.root })
    const annotation = await tx.addAnnotation({
      ...draft,
      ...(previewedRun && { run: previewedRun.name, preview: previewedRun.name }),
      artifact,
    })
    if (snapshots) await tx.addSourceSnapshots(annotation.id, snapshots)
    return annotation
  })
}

export const add = defineOperation({
  route: 'POST /annotations',
  summary: 'Add an annotation. A repeated clientId adds nothing.',
  scope: 'submit',
  input: submissionSchema,
  output: annotationSchema,
  async perform({ project, caller }, input) {
    const { gesture } = input
    const note = input.note ?? (isChangeGesture(gesture) ? titleOf(gesture, input.targets[0]) : '')
    const draft = {
      ...input,
      note,
      targets: input.targets.map(({ rendering, ...target }) =>
        rendering ? { ...target, rendering: renderingFor(rendering, gesture) } : target,
      ),
      ...authorshipOf(caller, input.as),
      // A note written by an agent needs the user's approval before any agent acts on it.
      ...(input.as === 'agent' && { approved: false }),
      reporter: reporterOf(caller),
      // Only the owner's notes link to a recording, since the rest of a guest's recording has not been approved.
      ...(caller.scope !== 'owner' && { recording: undefined }),
    }
    const added = await (project.hasCheckout
      ? addInCheckout(project, withRelativePaths(project.layout, draft))
      : project.store.addAnnotation({ ...draft, artifact: classify(draft) }))
    if (draft.sender !== ANONYMOUS) return added
    // Anonymous callers share one space of client ids, so a repeated id may have returned someone else's note.
    if (added.note !== note)
      throw new PinloopError(
        'conflict',
        'This clientId was used for another note. Choose a random one.',
      )
    const { targets, page, context, author, reporter } = draft
    return { ...added, targets, page, context, author, reporter, messages: [] }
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
    const filter = visibleTo(caller, input)
    const [annotations, total] = await Promise.all([
      store.listAnnotations(filter),
      store.countAnnotations(filter),
    ])
    return { annotations, total }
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

export const pages = defineOperation({
  route: 'GET /pages',
  summary: 'List the 200 pages with the most annotations.',
  scope: 'review',
  input: z.object({}),
  output: z.object({ pages: z.array(z.object({ path: z.string(), total: z.int() })) }),
  perform: async ({ project }) => ({ pages: await project.store.listPages(MAX_PAGES) }),
})
