import type { Db } from '../database/tables.ts'

export async function addPicture(db: Db, name: string, bytes: Uint8Array): Promise<void> {
  await db
    .insertInto('pictures')
    .values({ name, bytes: Buffer.from(bytes) })
    .execute()
}

export async function getPicture(db: Db, name: string): Promise<Uint8Array | null> {
  const row = await db
    .selectFrom('pictures')
    .select('bytes')
    .where('name', '=', name)
    .executeTakeFirst()
  return row ? new Uint8Array(row.bytes) : null
}

export async function removePicture(db: Db, name: string): Promise<void> {
  await db.deleteFrom('pictures').where('name', '=', name).execute()
}
