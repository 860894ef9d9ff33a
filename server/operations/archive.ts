import { archiveSchema } from '../../model/annotation.ts'
import { fromArchive } from '../../model/archive.ts'
import { importedSchema } from '../../model/outputs/feedback.ts'
import { decodePicture } from '../pictures/format.ts'
import { defineOperation } from './operation.ts'
import { revisedBy } from './speaker.ts'

/** Annotations keep their ids, so importing a file twice adds nothing. */
export const importArchive = defineOperation({
  route: 'POST /import',
  summary: 'Add the annotations of an export.',
  scope: 'owner',
  input: archiveSchema,
  output: importedSchema,
  async perform({ project, caller }, archive) {
    const { store } = project
    // Everything is checked before anything is written.
    const pictures = new Map(
      Object.entries(archive.pictures).map(([id, data]) => [id, decodePicture(data)]),
    )
    const added = await store.transaction(async (tx) => {
      const ids: string[] = []
      for (const entry of archive.annotations) {
        if ((await tx.countAnnotations({ id: entry.id, withDeleted: true })) > 0) continue
        // A note that was exported while queued may since have arrived by itself.
        const clientId = /^queued-(.*)/.exec(entry.id)?.[1] ?? `import:${entry.id}`
        const { id } = await tx.addAnnotation({ ...fromArchive(entry), clientId })
        if (id === entry.id) ids.push(id)
      }
      return ids
    })
    for (const id of added) {
      const content = pictures.get(id)
      if (!content) continue
      const picture = await project.pictures.write(content)
      await store.changeAnnotation(id, () => ({ ...revisedBy(caller), picture }))
    }
    return { imported: added.length, skipped: archive.annotations.length - added.length }
  },
})
