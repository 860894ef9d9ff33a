import type { Message } from '../../model/annotations/annotation.ts'
import type { Authored, Db } from '../database/tables.ts'

/** A reply to store. `sender` identifies an author other than the owner, so that their replies can be erased. */
export type NewMessage = Message & { sender?: string | undefined }

export function authorColumnsOf(message: Pick<Message, 'author' | 'approved'>): Authored {
  const { author, approved } = message
  return { author_kind: author.kind, author_name: author.name, approved: approved ? 1 : 0 }
}

export async function addMessage(db: Db, id: string, message: NewMessage): Promise<void> {
  const { body, sender: reporter, createdAt } = message
  const row = { annotation_id: id, body: JSON.stringify(body), reporter, created_at: createdAt }
  await db
    .insertInto('messages')
    .values({ ...row, ...authorColumnsOf(message) })
    .execute()
}
