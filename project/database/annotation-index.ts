import { searchTextOf, type Searchable } from '../../model/annotations/search.ts'
import { fromJson, type Db } from './tables.ts'

/** Computes the columns by which annotations are searched and filtered by page. */
export function searchColumnsOf(annotation: Searchable): {
  page_path: string | null
  words: string
} {
  return {
    page_path: annotation.page?.path.replaceAll('\0', '') ?? null,
    words: searchTextOf(annotation),
  }
}

/** Recomputes an annotation's search columns. Migrations call this, so it may select only columns that exist then. */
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
