import type { Edit } from '../../model/runs/edit.ts'
import { editItem } from '../../model/runs/item.ts'
import { isDocumentArtifact } from '../../model/enums.ts'
import type { Project } from '../../project/project.ts'
import type { Store } from '../../project/store/store.ts'
import { pause } from '../../project/system/pause.ts'
import { listEdits } from './read-feedback.ts'

const POLL_MS = 500
const REMEMBERED_EDITS = 1000

const versionOf = (edit: Edit): string => editItem(edit).version

/**
 * Appends an `edit.detected` event, unless the same version of the edit is already logged after the sequence number
 * `after`. Returns the sequence number of the new or existing event.
 */
export function logEditEvent(store: Store, edit: Edit, after = 0): Promise<number> {
  const data = { path: edit.path, version: versionOf(edit) }
  return store.transaction(async (tx) => {
    const logged = await tx.listLatestEntries(['edit.detected'], REMEMBERED_EDITS)
    const last = logged.find((entry) => entry.data?.path === data.path)
    if (last && last.seq > after && last.data?.version === data.version) return last.seq
    return tx.appendEvent('edit.detected', 'person', { data })
  })
}

/**
 * Polls for the user's direct edits, and logs an event for each once it stops changing. Code edits that exist when
 * polling starts are skipped, because they are work in progress or the agent's own.
 */
export async function watchEdits(project: Project, signal: AbortSignal): Promise<void> {
  let edits = await listEdits(project)
  // An edit that was absent at some point and then appears gets a new event, even if an identical one was logged.
  const [start, initialVersions] = [await project.store.lastSeq(), new Set(edits.map(versionOf))]
  const goneAt = new Map<string, number>()
  const codeEdits = edits.filter(({ artifact }) => !isDocumentArtifact(artifact))
  const known = new Map(codeEdits.map((it) => [it.path, versionOf(it)]))
  while (await pause(POLL_MS, signal)) {
    const previousVersions = new Set(edits.map(versionOf))
    edits = await listEdits(project)
    for (const path of known.keys()) {
      if (edits.some((it) => it.path === path)) continue
      known.delete(path)
      goneAt.set(path, await project.store.lastSeq())
    }
    for (const edit of edits) {
      const version = versionOf(edit)
      if (!previousVersions.has(version) || known.get(edit.path) === version) continue
      known.set(edit.path, version)
      const after = goneAt.get(edit.path) ?? (initialVersions.has(version) ? 0 : start)
      await logEditEvent(project.store, edit, after)
    }
  }
}
