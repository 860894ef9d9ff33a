import { countAnnotations } from './annotation-reads.ts'
import type { Db } from '../database/tables.ts'

/** A period in which an agent works on an annotation directly in the user's checkout, outside a run. */
export type AgentSession = {
  id: string
  checkout: string
  /** The git tree of the checkout's files when the agent began to work on the annotation. */
  tree: string
  startedAt: string
}

/** Lists the periods in which an agent works on an annotation directly in a checkout, oldest first. */
export function listAgentSessions(db: Db): Promise<AgentSession[]> {
  return db
    .selectFrom('stints')
    .select(['annotation_id as id', 'checkout', 'tree', 'started_at as startedAt'])
    .orderBy('started_at')
    .execute()
}

export async function removeAgentSession(db: Db, id: string): Promise<void> {
  await db.deleteFrom('stints').where('annotation_id', '=', id).execute()
}

export async function setAgentSession(db: Db, session: AgentSession): Promise<void> {
  const { id, checkout, tree, startedAt } = session
  await removeAgentSession(db, id)
  await db
    .insertInto('stints')
    .values({ annotation_id: id, checkout, tree, started_at: startedAt })
    .execute()
}

/** Returns the oldest record of an agent working directly in this checkout whose annotation is still `working`. */
export async function getActiveAgentSession(
  db: Db,
  checkout: string,
): Promise<AgentSession | undefined> {
  for (const session of await listAgentSessions(db)) {
    if (session.checkout !== checkout) continue
    if ((await countAnnotations(db, { id: session.id, status: 'working' })) > 0) return session
  }
  return undefined
}
