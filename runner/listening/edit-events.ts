import { setTimeout as sleep } from 'node:timers/promises'
import type { Edit } from '../../model/edit.ts'
import { ignoreError } from '../../model/error.ts'
import { editItem } from '../../model/item.ts'
import { isDocumentArtifact } from '../../model/vocabulary.ts'
import type { Project } from '../../server/project/project.ts'
import type { Store } from '../../server/store/store.ts'
import { listEdits } from '../feedback.ts'

const POLL_MS = 500
const REMEMBERED_EDITS = 1000

const versionOf = (edit: Edit): string => editItem(edit).version

/**
 * Appends an `edit.detected` event, unless the same version of the edit is already logged after the sequence number
 * `after`. Returns the sequence number of the new or existing event.
 */
export function announceEdit(store: Store, edit: Edit, after = 0): Promise<number> {
  const data = { path: edit.path, version: versionOf(edit) }
  return store.transaction(async (tx) => {
    const logged = await tx.listLatestEntries(['edit.detected'], REMEMBERED_EDITS)
    const last = logged.find((entry) => entry.data?.path === data.path)
    if (last && last.seq > after && last.data?.version === data.version) return last.seq
    return tx.appendEvent('edit.detected', 'person', { data })
  })
}

/**
 * Polls for the user's direct edits, and logs an event for each once it stops changing. Code edits that predate the
 * watch are skipped, because they are work in progress or the agent's own.
 */
export async function watchEdits(project: Project, signal: AbortSignal): Promise<void> {
  let before = await listEdits(project)
  // An edit that was absent at some point and then appears gets a new event, even if an identical one was logged.
  const [start, wasThere] = [await project.store.lastSeq(), new Set(before.map(versionOf))]
  const goneAt = new Map<string, number>()
  const known = new Map(
    before
      .filter(({ artifact }) => !isDocumentArtifact(artifact))
      .map((it) => [it.path, versionOf(it)]),
  )
  while (await sleep(POLL_MS, true, { signal }).catch(ignoreError('AbortError'))) {
    const seen = new Set(before.map(versionOf))
    before = await listEdits(project)
    for (const path of known.keys()) {
      if (before.some((it) => it.path === path)) continue
      known.delete(path)
      goneAt.set(path, await project.store.lastSeq())
    }
    for (const edit of before) {
      const version = versionOf(edit)
      if (!seen.has(version) || known.get(edit.path) === version) continue
      known.set(edit.path, version)
      await announceEdit(
        project.store,
        edit,
        goneAt.get(edit.path) ?? (wasThere.has(version) ? 0 : start),
      )
    }
  }
}
