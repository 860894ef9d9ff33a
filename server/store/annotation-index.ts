import type { Annotation } from '../../model/annotation.ts'
import { fromJson, type Db } from './tables.ts'

/** SQL's own letter case stops at ASCII, and its text at a NUL character. */
export function searchable(text: string): string {
  return text.normalize('NFC').toLowerCase().replaceAll('\0', ' ')
}

/** Writes the columns that searches and filters read. It names its columns, since migrations call it. */
export async function reindex(db: Db, id: string): Promise<void> {
  const row = await db
    .selectFrom('annotations')
    .select(['note', 'targets', 'page', 'file'])
    .where('id', '=', id)
    .executeTakeFirstOrThrow()
  const replies = await db
    .selectFrom('messages')
    .select('body')
    .where('annotation_id', '=', id)
    .execute()
  const page = fromJson<Annotation['page']>(row.page)?.path.replaceAll('\0', '') ?? null
  const words = [
    id,
    page,
    fromJson<string>(row.note),
    fromJson<Annotation['file']>(row.file)?.path,
    ...fromJson<Annotation['targets']>(row.targets).flatMap(({ source, element }) => [
      source?.filePath,
      source?.componentName,
      element.text.slice(0, 200),
    ]),
    ...replies.map(({ body }) => fromJson<string>(body)),
  ]
  await db
    .updateTable('annotations')
    .set({ page_path: page, words: searchable(words.join('\n')) })
    .where('id', '=', id)
    .execute()
}
