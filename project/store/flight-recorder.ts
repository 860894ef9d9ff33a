import type { FlightEntry } from '../../model/flight/entry.ts'
import { FLIGHT } from '../../model/flight/limits.ts'
import { appendEvent } from './event-log.ts'
import { getLease, acquireLease } from './leases.ts'
import { fromJson, type Db } from '../database/tables.ts'

/** A flight recorder event. `isGuest` is true if it came from a device other than the owner's. */
export type BufferedFlightEntry = FlightEntry & { isGuest: boolean }

const TAIL = 'tail'

export async function getTailing(db: Db): Promise<boolean> {
  return (await getLease(db, TAIL))?.isOver === false
}

/** Tells open pages, for `forMs` more, to send the events that they record. All readers share this one deadline. */
export async function renewTail(db: Db, forMs: number): Promise<void> {
  if (!(await getTailing(db))) {
    await db.deleteFrom('flight').execute()
    await appendEvent(db, 'listening.changed', 'agent')
  }
  await acquireLease(db, TAIL, TAIL, forMs)
}

/** Stores the events that open pages record, while someone reads them. Keeps only as many as a page itself does. */
export async function addFlightEntries(db: Db, entries: BufferedFlightEntry[]): Promise<void> {
  if (entries.length === 0 || !(await getTailing(db))) return
  const rows = await db
    .insertInto('flight')
    .values(entries.map((it) => ({ entry: JSON.stringify(it) })))
    .returning('position')
    .execute()
  const lastDropped = Math.max(...rows.map(({ position }) => position)) - FLIGHT.entries
  await db.deleteFrom('flight').where('position', '<=', lastDropped).execute()
}

export async function listFlightEntries(
  db: Db,
  after: number,
): Promise<{ position: number; entry: BufferedFlightEntry }[]> {
  const rows = await db
    .selectFrom('flight')
    .selectAll()
    .where('position', '>', after)
    .orderBy('position')
    .execute()
  return rows.map(({ position, entry }) => ({ position, entry: fromJson(entry) }))
}
