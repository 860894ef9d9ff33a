import { archiveSchema, type Archive } from '../../model/annotations/annotation.ts'
import { fromArchive } from '../../model/annotations/import-archive.ts'
import { importedSchema } from '../../model/outputs/feedback.ts'
import { decodePicture } from '../../project/pictures/decode-picture.ts'
import type { Store } from '../../project/store/store.ts'
import { defineOperation } from './operation.ts'

type Entry = Archive['annotations'][number]

/** Annotations imported per query. One query each would use much memory: SQLite's driver frees none until commit. */
const PER_QUERY = 100

async function missingFrom(store: Store, entries: Entry[]): Promise<Entry[]> {
  const ids = entries.map(({ id }) => id)
  const stored = await store.listAnnotations({ ids, withDeleted: true })
  const known = new Set(stored.map(({ id }) => id))
  return entries.filter(({ id }) => !known.has(id))
}

/** Adds the archive entries that the store does not have yet, and returns their ids. */
async function addAll(
  store: Store,
  entries: Entry[],
  paths: Map<string, string>,
): Promise<Set<string>> {
  const added = new Set<string>()
  for (let start = 0; start < entries.length; start += PER_QUERY) {
    const batch = entries.slice(start, start + PER_QUERY)
    const drafts = (await missingFrom(store, batch)).map((entry) => ({
      ...fromArchive(entry),
      picture: paths.get(entry.id) ?? null,
      // A note exported from a browser's offline queue may have been sent since. Its `clientId` prevents a duplicate.
      clientId: /^queued-(.*)/.exec(entry.id)?.[1] ?? `import:${entry.id}`,
    }))
    if (drafts.length === 0) continue
    for (const [index, { id }] of (await store.addAnnotations(drafts)).entries())
      if (id === drafts[index]?.id) added.add(id)
  }
  return added
}

/** Imports an archive in one transaction. Annotations keep their ids, so importing a file twice adds nothing. */
export const importArchive = defineOperation({
  route: 'POST /import',
  summary: 'Add the annotations of an export.',
  scope: 'owner',
  hosted: true,
  input: archiveSchema,
  output: importedSchema,
  async perform({ project: { store, pictures } }, archive) {
    // All pictures are validated before any is written.
    const decoded = Object.entries(archive.pictures).map(
      ([id, data]) => [id, decodePicture(data)] as const,
    )
    const paths = new Map<string, string>()
    let added = new Set<string>()
    try {
      for (const [id, picture] of decoded) paths.set(id, await pictures.write(picture))
      added = await store.transaction((tx) => addAll(tx, archive.annotations, paths))
    } finally {
      for (const [id, path] of paths) if (!added.has(id)) await pictures.remove(path)
    }
    return { imported: added.size, skipped: archive.annotations.length - added.size }
  },
})
