import { createHash } from 'node:crypto'
import { fromJson, type Db } from './tables.ts'

/** For each place that an annotation names, its file's plain text at the time. See `keyOf`. */
export type Sightings = Map<string, string>

/** A place that the annotation has named before keeps its first text, to which it refers. */
export async function addSightings(db: Db, id: string, sightings: Sightings): Promise<void> {
  for (const [place, text] of sightings) {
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

export async function getSightings(db: Db, id: string): Promise<Sightings> {
  const rows = await db
    .selectFrom('sightings')
    .innerJoin('file_texts', 'file_texts.hash', 'sightings.hash')
    .select(['place', 'text'])
    .where('annotation_id', '=', id)
    .execute()
  return new Map(rows.map(({ place, text }) => [place, fromJson(text)]))
}
