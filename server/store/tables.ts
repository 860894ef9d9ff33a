import type { Generated, Kysely } from 'kysely'
import type { Annotation, Author } from '../../model/annotation.ts'
import type { EventType } from '../../model/event.ts'
import type { Outcome, Run } from '../../model/run.ts'

/** JSON text. People's words are stored this way too: SQLite's text ends at a NUL character. */
type Json = string
type Flag = 0 | 1

type Authored = { author_kind: Author['kind']; author_name: string; approved: Flag }

export type Tables = {
  migrations: { version: number; applied_at: string }
  annotations: Authored & {
    position: Generated<number>
    id: string
    client_id: string
    /** The hash of the sender's own secret. Empty for the owner. */
    reporter: string
    note: Json
    targets: Json
    page: Json
    file: Json
    gesture: Json
    context: Json
    picture: string | null
    category: Annotation['category']
    /** Deleting can be undone, so the row stays. */
    deleted: Generated<Flag>
    artifact: Annotation['artifact']
    status: Annotation['status']
    waiting_on: Annotation['waitingOn']
    run: string | null
    created_at: string
    updated_at: string
  }
  messages: Authored & {
    position: Generated<number>
    annotation_id: string
    body: Json
    created_at: string
  }
  runs: Pick<
    Run,
    'name' | 'status' | 'agent' | 'branch' | 'worktree' | 'checkout' | 'base' | 'tip' | 'error'
  > & {
    position: Generated<number>
    reads: number
    remaining: number
    /** The process that works on it. */
    pid: number
    created_at: string
  }
  run_items: {
    position: Generated<number>
    run: string
    annotation_id: string
    outcome: Outcome
    summary: Json
    commit_id: string | null
  }
  events: {
    seq: Generated<number>
    type: EventType
    actor: Author['kind']
    annotation_id: string | null
    run: string | null
    created_at: string
  }
}

/** The database, or a transaction on it. */
export type Db = Kysely<Tables>

/** For columns that this store wrote, from a value of that type. */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters
export function fromJson<Value>(text: Json): Value {
  return JSON.parse(text) as Value
}
