import { inMs, type Db } from './tables.ts'

/** Who holds it now, or last did. */
export async function getLease(
  db: Db,
  name: string,
): Promise<{ holder: string; isOver: boolean } | undefined> {
  const row = await db.selectFrom('leases').selectAll().where('name', '=', name).executeTakeFirst()
  return row && { holder: row.holder, isOver: row.expires_at < inMs(0) }
}

/** Takes or renews the sole right to some work, unless another holds it. It ends by itself, as after a crash. */
export async function takeLease(
  db: Db,
  name: string,
  holder: string,
  forMs: number,
): Promise<boolean> {
  const lease = await getLease(db, name)
  if (lease && lease.holder !== holder && !lease.isOver) return false
  const values = { holder, expires_at: inMs(forMs) }
  await db
    .insertInto('leases')
    .values({ name, ...values })
    .onConflict((conflict) => conflict.column('name').doUpdateSet(values))
    .execute()
  return true
}

/** False where it has gone to another meanwhile. */
export async function renewLease(
  db: Db,
  name: string,
  holder: string,
  forMs: number,
): Promise<boolean> {
  return (await getLease(db, name))?.holder === holder && takeLease(db, name, holder, forMs)
}

export async function releaseLease(db: Db, name: string, holder: string): Promise<void> {
  await db
    .deleteFrom('leases')
    .where((is) => is.and({ name, holder }))
    .execute()
}
