import * as z from 'zod'
import { revisionSchema } from '../../model/annotations/annotation.ts'
import { stateAfterReply } from '../../model/annotations/thread.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { defineOperation, type Operation } from './operation.ts'
import { snapshotSources } from '../../runner/tasks/source-snapshots.ts'
import { changeableBy, revisedBy } from '../access/authorship.ts'

export const revise = defineOperation({
  route: 'POST /annotations/:id/update',
  summary: 'Change the note, its targets or its kind.',
  scope: 'submit',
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

function defineSetDeleted(verb: 'delete' | 'restore', deleted: boolean): Operation {
  return defineOperation({
    route: `POST /annotations/:id/${verb}`,
    summary: `${deleted ? 'Delete' : 'Restore'} an annotation.`,
    scope: 'submit',
    input: z.object({ id: z.string() }),
    output: annotationSchema,
    perform: ({ project, caller }, { id }) =>
      project.store.changeAnnotation(
        id,
        () => ({ event: `annotation.${verb}d`, actor: 'person', deleted }),
        { ...changeableBy(caller), withDeleted: true },
      ),
  })
}

export const remove = defineSetDeleted('delete', true)
export const restore = defineSetDeleted('restore', false)
