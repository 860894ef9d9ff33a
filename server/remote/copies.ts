/** Annotations as copies that go between stores. Runs and the paths of pictures belong to one store. */
import * as z from 'zod'
import { artifactSchema, portableSchema } from '../../model/annotation.ts'
import { differs, happeningBetween, type Copy } from '../../model/team/merge.ts'
import type { AnnotationChange } from '../store/annotation-writes.ts'
import type { Store } from '../store/store.ts'

const ALL = { withDeleted: true }

export const copySchema = portableSchema
  .extend({
    artifact: artifactSchema,
    deleted: z.boolean(),
    picture: z.string().max(200).nullable(),
    updatedAt: z.string(),
  })
  .transform((copy): Copy => ({ ...copy, run: null, preview: null }))

export async function getCopy(store: Store, id: string): Promise<Copy | undefined> {
  const [annotation] = await store.listAnnotations({ id, ...ALL })
  return annotation && { ...annotation, deleted: (await store.countAnnotations({ id })) === 0 }
}

type Own = Pick<AnnotationChange, 'run' | 'picture'>

export async function addCopy(
  tx: Store,
  copy: Copy,
  { run = null, picture = null }: Own = {},
): Promise<void> {
  const { id } = await tx.addAnnotation({
    ...copy,
    clientId: `copy:${copy.id}`,
    run,
    preview: null,
    picture,
  })
  if (copy.deleted)
    await tx.changeAnnotation(id, () => ({
      event: 'annotation.deleted',
      actor: 'person',
      deleted: true,
    }))
}

/** Makes an annotation what `after` says, with the event that listeners expect. */
export async function applyCopy(
  tx: Store,
  before: Copy,
  after: Copy,
  own: Own = {},
): Promise<void> {
  const hasNewTriage = Boolean(after.triage) && !before.triage
  const hasOwn = Object.entries(own).some(
    ([name, value]) => value !== undefined && value !== before[name as keyof Own],
  )
  if (!differs(before, after) && !hasNewTriage && !hasOwn) return
  const { note, targets, category, artifact, deleted, triage } = after
  const happening = happeningBetween(before, after)
  // Hand-off waits for an approval, which a later step must not hide.
  if (after.approved && !before.approved && happening.event !== 'annotation.approved')
    await tx.appendEvent('annotation.approved', 'person', { annotation_id: before.id })
  const change = {
    ...happening,
    ...own,
    ...(hasNewTriage && { extras: { triage } }),
    state: after,
    thread: after,
    revision: { note, targets, category, artifact },
    deleted,
  }
  await tx.changeAnnotation(before.id, () => change, ALL)
}
