import { createHash } from 'node:crypto'
import { fromJson, type Db } from '../database/tables.ts'

/** The text of each file when an annotation was made, keyed by the `line:column:path` of a place that it refers to. */
export type SourceSnapshots = Map<string, string>

/** Saves an annotation's source snapshots. Existing ones are not replaced, since positions refer to their text. */
export async function addSourceSnapshots(
  db: Db,
  id: string,
  snapshots: SourceSnapshots,
): Promise<void> {
  for (const [place, text] of snapshots) {
    const hash = createHash('sha256').update(text).digest('base64url')
    await db
      .insertInto('file_texts')
      .values({ hash, text: JSON.stringify(text) })
      .onConflict((conflict) => conflict.doNothing())
      .execute()
    await db
      .insertInto('sightings')
      .values({ annotation_id: id, place, hash })
      .onConflict((conflict) => conflict.doNothing())
      .execute()
  }
}

export async function getSourceSnapshots(db: Db, id: string): Promise<SourceSnapshots> {
  const rows = await db
    .selectFrom('sightings')
    .innerJoin('file_texts', 'file_texts.hash', 'sightings.hash')
    .select(['place', 'text'])
    .where('annotation_id', '=', id)
    .execute()
  return new Map(rows.map(({ place, text }) => [place, fromJson(text)]))
}
