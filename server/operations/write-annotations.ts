import * as z from 'zod'
import {
  submissionSchema,
  type Annotation,
  revisionSchema,
} from '../../model/annotations/annotation.ts'
import { classify } from '../../model/annotations/classify-artifact.ts'
import { stateAfterReply } from '../../model/annotations/thread.ts'
import { PinloopError } from '../../model/error.ts'
import { isChangeGesture, titleOf } from '../../model/annotations/gesture-title.ts'
import { renderingFor } from '../../model/annotations/rendering.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { loadClassifierOrDefault } from '../../project/config-file.ts'
import type { Project } from '../../project/project.ts'
import type { AnnotationDraft } from '../../project/store/annotation-inserts.ts'
import { defineOperation } from './operation.ts'
import { withRelativePaths, snapshotSources } from '../../runner/tasks/source-snapshots.ts'
import {
  ANONYMOUS,
  reporterOf,
  authorshipOf,
  changeableBy,
  revisedBy,
} from '../access/authorship.ts'

type Draft = Omit<AnnotationDraft, 'artifact'> & Omit<z.output<typeof submissionSchema>, 'note'>

/** Adds an annotation with snapshots of its files. A note on a deployed build needs none, since git has those files. */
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

export const addAnnotation = defineOperation({
  route: 'POST /annotations',
  summary: 'Add an annotation. A repeated clientId adds nothing.',
  scope: 'submit',
  hosted: true,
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
    // All anonymous callers count as one sender, so a repeated `clientId` may have returned someone else's note.
    if (added.note !== note)
      throw new PinloopError(
        'conflict',
        'This clientId was used for another note. Choose a random one.',
      )
    const { targets, page, context, author, reporter } = draft
    return { ...added, targets, page, context, author, reporter, messages: [] }
  },
})

export const reviseAnnotation = defineOperation({
  route: 'POST /annotations/:id/update',
  summary: 'Change the note, its targets or its kind.',
  scope: 'submit',
  hosted: true,
  input: revisionSchema.extend({ id: z.string() }),
  output: annotationSchema,
  perform: ({ project: { store, layout, hasCheckout }, caller }, { id, ...revision }) =>
    store.transaction(async (tx) => {
      const revised = await tx.changeAnnotation(
        id,
        (annotation) => ({
          ...revisedBy(caller),
          revision,
          ...(caller.scope === 'owner' &&
            revision.note &&
            revision.note !== annotation.note && { data: { words: 'note' } }),
          // Rewriting an open note counts as a reply, so the thread waits for the agent again.
          ...(revision.note &&
            annotation.status === 'open' && { state: stateAfterReply(annotation, 'person') }),
        }),
        changeableBy(caller),
      )
      if (revision.targets && hasCheckout && !revised.build)
        await tx.addSourceSnapshots(id, snapshotSources(layout.root, revised))
      return revised
    }),
})
