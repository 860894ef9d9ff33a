import type { PageCall } from '../../model/live-review.ts'
import { appendEvent } from './event-log.ts'
import { fromJson, timeFromNow, type Db } from '../database/tables.ts'

export type PageAnswer = { value?: unknown; error?: string | undefined }

/** Stores an agent's tool call for a browser page to run. An open page has `forMs` to claim the call. */
export async function addPageCall(db: Db, call: PageCall, forMs: number): Promise<void> {
  const row = { id: call.id, request: JSON.stringify(call), expires_at: timeFromNow(forMs) }
  await db.insertInto('page_calls').values(row).execute()
  await appendEvent(db, 'page.called', 'agent')
}

export async function listPageCalls(db: Db): Promise<PageCall[]> {
  const rows = await db
    .selectFrom('page_calls')
    .select('request')
    .where('taken', '=', 0)
    .where('expires_at', '>', timeFromNow(0))
    .execute()
  return rows.map(({ request }) => fromJson(request))
}

/** Claims an agent's tool call for a browser page. True only for the first caller, so that only one page runs it. */
export async function claimPageCall(db: Db, id: string): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('page_calls')
    .set({ taken: 1 })
    .where((is) => is.and({ id, taken: 0 }))
    .executeTakeFirst()
  return numUpdatedRows > 0n
}

export async function answerPageCall(db: Db, id: string, answer: PageAnswer): Promise<void> {
  await db
    .updateTable('page_calls')
    .set('answer', JSON.stringify(answer))
    .where('id', '=', id)
    .execute()
}

export async function getPageAnswer(db: Db, id: string): Promise<PageAnswer | null> {
  const row = await db
    .selectFrom('page_calls')
    .select('answer')
    .where('id', '=', id)
    .executeTakeFirst()
  return fromJson(row?.answer ?? 'null')
}

export async function removePageCall(db: Db, id: string): Promise<void> {
  await db.deleteFrom('page_calls').where('id', '=', id).execute()
}
