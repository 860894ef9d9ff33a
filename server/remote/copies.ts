/** Copies annotations between a checkout's store and the team's. Run names and picture paths stay local. */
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

/** Updates a stored annotation to match `after`, and logs the event that describes the difference. */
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
  // Deliveries to trackers wait for the approval event, so it is logged even if another event describes the change.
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
