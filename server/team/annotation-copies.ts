/** Copies annotations between a checkout's store and the team's. Run names and picture paths stay local. */
import * as z from 'zod'
import { artifactSchema, exportedAnnotationSchema } from '../../model/annotations/annotation.ts'
import { differs, eventBetween, type ThreadCopy } from '../../model/team/merge-thread.ts'
import type { AnnotationChange } from '../../project/store/annotation-updates.ts'
import type { Store } from '../../project/store/store.ts'

const ALL = { withDeleted: true }
export const DELETION = { event: 'annotation.deleted', actor: 'person', deleted: true } as const

export const copySchema = exportedAnnotationSchema
  .extend({
    artifact: artifactSchema,
    deleted: z.boolean(),
    picture: z.string().max(200).nullable(),
    updatedAt: z.string(),
  })
  .transform((copy): ThreadCopy => ({ ...copy, run: null, preview: null }))

export async function getCopy(store: Store, id: string): Promise<ThreadCopy | undefined> {
  const [annotation] = await store.listAnnotations({ id, ...ALL })
  return annotation && { ...annotation, deleted: (await store.countAnnotations({ id })) === 0 }
}

type LocalFields = Pick<AnnotationChange, 'run' | 'picture'>

export async function addCopy(
  tx: Store,
  copy: ThreadCopy,
  { run = null, picture = null }: LocalFields = {},
): Promise<void> {
  const local = { clientId: `copy:${copy.id}`, run, preview: null, picture }
  const { id } = await tx.addAnnotation({ ...copy, ...local })
  if (copy.deleted) await tx.changeAnnotation(id, () => DELETION)
}

/** Updates a stored annotation to match `after`, and logs the event that describes the difference. */
export async function applyCopy(
  tx: Store,
  before: ThreadCopy,
  after: ThreadCopy,
  local: LocalFields = {},
): Promise<void> {
  const hasNewTriage = Boolean(after.triage) && !before.triage
  const hasLocalChange = Object.entries(local).some(
    ([name, value]) => value !== undefined && value !== before[name as keyof LocalFields],
  )
  if (!differs(before, after) && !hasNewTriage && !hasLocalChange) return
  const { note, targets, category, artifact, deleted, triage } = after
  const eventFields = eventBetween(before, after)
  // Deliveries to trackers wait for the approval event, so it is logged even if another event describes the change.
  if (after.approved && !before.approved && eventFields.event !== 'annotation.approved')
    await tx.appendEvent('annotation.approved', 'person', { annotation_id: before.id })
  const change = {
    ...eventFields,
    ...local,
    ...(hasNewTriage && { extras: { triage } }),
    state: after,
    thread: after,
    revision: { note, targets, category, artifact },
    deleted,
  }
  await tx.changeAnnotation(before.id, () => change, ALL)
}
