import { messageOf } from '../../model/error.ts'
import type { Parts } from '../state/parts.ts'
import { isQueued } from '../sync/outbox.ts'
import { saveDraft } from './writing.ts'

/** Has the built-in editor write a saved note's change into the checkout, and offers Undo. */
export async function applyNote({ backend, toast, t }: Parts, id: string): Promise<void> {
  const { client } = backend
  if (!client) return
  const { files } = await client.call('POST /annotations/:id/apply', { id })
  const undo = (): Promise<void> =>
    client.call('POST /undo', { annotation: id }).then(
      () => toast({ kind: 'message', title: t('undone') }),
      (error: unknown) =>
        toast({ kind: 'error', title: t('failed'), description: messageOf(error) }),
    )
  toast({
    kind: 'success',
    title: t('applied', files.map((it) => it.replace(/.*\//, '')).join(', ')),
    action: { label: t('undo'), onClick: () => void undo() },
  })
}

/** Apply now: saves the note as held (not yet sent), so that no listening agent starts on it too, then applies it. */
export async function applyDraft(parts: Parts): Promise<void> {
  const annotation = await saveDraft(parts, { held: true })
  if (!annotation || isQueued(annotation)) return
  await applyNote(parts, annotation.id).catch(async (error: unknown) => {
    if (parts.preferences.get().mode !== 'batch') await parts.backend.client?.call('POST /send', {})
    throw error
  })
}
