import type { Insertable } from 'kysely'
import type { Message } from '../../model/annotation.ts'
import type { Db, Tables } from './tables.ts'

/** `sender` is the key of a writer who is not the owner, by which their words can be erased. */
export type NewMessage = Message & { sender?: string | undefined }

export function authored({
  author,
  approved,
}: Pick<Message, 'author' | 'approved'>): Pick<
  Insertable<Tables['messages']>,
  'author_kind' | 'author_name' | 'approved'
> {
  return { author_kind: author.kind, author_name: author.name, approved: approved ? 1 : 0 }
}

export async function addMessage(db: Db, id: string, message: NewMessage): Promise<void> {
  const { body, sender: reporter, createdAt } = message
  await db
    .insertInto('messages')
    .values({
      annotation_id: id,
      body: JSON.stringify(body),
      reporter,
      ...authored(message),
      created_at: createdAt,
    })
    .execute()
}
