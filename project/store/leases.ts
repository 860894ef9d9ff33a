import { timeFromNow, type Db } from '../database/tables.ts'

/** Returns a lease's current or last holder, and whether the lease has expired. */
export async function getLease(
  db: Db,
  name: string,
): Promise<{ holder: string; isOver: boolean } | undefined> {
  const row = await db.selectFrom('leases').selectAll().where('name', '=', name).executeTakeFirst()
  return row && { holder: row.holder, isOver: row.expires_at < timeFromNow(0) }
}

/** Acquires or renews a lease, unless another holder has it. Leases expire, in case their holder crashes. */
export async function acquireLease(
  db: Db,
  name: string,
  holder: string,
  forMs: number,
): Promise<boolean> {
  const lease = await getLease(db, name)
  if (lease && lease.holder !== holder && !lease.isOver) return false
  const values = { holder, expires_at: timeFromNow(forMs) }
  await db
    .insertInto('leases')
    .values({ name, ...values })
    .onConflict((conflict) => conflict.column('name').doUpdateSet(values))
    .execute()
  return true
}

/** Extends a lease. Returns false if another holder has acquired it in the meantime. */
export async function renewLease(
  db: Db,
  name: string,
  holder: string,
  forMs: number,
): Promise<boolean> {
  return (await getLease(db, name))?.holder === holder && acquireLease(db, name, holder, forMs)
}

export async function releaseLease(db: Db, name: string, holder: string): Promise<void> {
  await db.deleteFrom('leases').where('name', '=', name).where('holder', '=', holder).execute()
}
