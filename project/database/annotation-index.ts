import type { Annotation } from '../../model/annotations/annotation.ts'
import { fromJson, type Db } from './tables.ts'

/** Normalizes text for search. This is not done in SQL, because SQLite folds only ASCII case and cuts text at NUL. */
export function normalizeForSearch(text: string): string {
  return text.normalize('NFC').toLowerCase().replaceAll('\0', ' ')
}

type Indexed = Pick<Annotation, 'id' | 'note' | 'targets' | 'page' | 'file'> & {
  messages: { body: string }[]
}

/** Computes the columns by which annotations are searched and filtered by page. */
export function searchColumnsOf({ id, note, targets, page, file, messages }: Indexed): {
  page_path: string | null
  words: string
} {
  const path = page?.path.replaceAll('\0', '') ?? null
  const words = [
    id,
    path,
    note,
    file?.path,
    ...targets.flatMap(({ source, element }) => [
      source?.filePath,
      source?.componentName,
      element.text.slice(0, 200),
    ]),
    ...messages.map(({ body }) => body),
  ]
  return { page_path: path, words: normalizeForSearch(words.join('\n')) }
}

/** Recomputes an annotation's search columns. Migrations call this, so it must select only columns that they have. */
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
  const index = searchColumnsOf({
    id,
    note: fromJson(row.note),
    targets: fromJson(row.targets),
    page: fromJson(row.page),
    file: fromJson(row.file),
    messages: replies.map(({ body }) => ({ body: fromJson(body) })),
  })
  await db.updateTable('annotations').set(index).where('id', '=', id).execute()
}
