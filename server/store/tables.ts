import type { Generated, Kysely } from 'kysely'
import type { Annotation, Author } from '../../model/annotation.ts'
import type { EventType } from '../../model/event.ts'
import type { Outcome, Run, RunItem } from '../../model/run.ts'
import type { Delivery } from '../../model/team/delivery.ts'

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
    held: Generated<Flag>
    artifact: Annotation['artifact']
    status: Annotation['status']
    waiting_on: Annotation['waitingOn']
    run: string | null
    cause: string | null
    preview: string | null
    /** For filters and search. */
    page_path: string | null
    words: Generated<string>
    extras: Generated<Json>
    cluster: string | null
    /** For clusters. See `whereaboutsOf`. */
    source_key: Generated<string>
    anchor_key: Generated<string>
    page_key: Generated<string>
    created_at: string
    updated_at: string
  }
  messages: Authored & {
    position: Generated<number>
    annotation_id: string
    reporter: Generated<string>
    body: Json
    created_at: string
  }
  runs: Omit<Run, 'progress' | 'items' | 'createdAt' | 'leftOut'> & {
    position: Generated<number>
    progress: Generated<Json>
    left_out: Generated<Json>
    holder: string | null
    unsettled: Generated<Flag>
    cancelled: Generated<Flag>
    tidied: Generated<Flag>
    created_at: string
  }
  run_items: {
    position: Generated<number>
    run: string
    /** The item's id, which for an edit is no annotation's. */
    annotation_id: string
    title: Json
    outcome: Outcome
    made_by: Generated<RunItem['by']>
    summary: Json
    commit_id: string | null
    state: Generated<RunItem['state']>
    cause: string | null
    seconds: number
    usage: Json
    proof: Json
  }
  transfers: { position: Generated<number>; run: string; state: string; plan: Json }
  branches: { name: string; tip: string }
  baselines: { branch: string; path: string; content: Json; committed: Json; moves: number }
  taken_edits: {
    position: Generated<number>
    taker: string
    item_id: string | null
    branch: string
    changes: Json
  }
  stints: { annotation_id: string; checkout: string; tree: string; started_at: string }
  file_texts: { hash: string; text: Json }
  sightings: { annotation_id: string; place: string; hash: string }
  events: {
    seq: Generated<number>
    type: EventType
    actor: Author['kind']
    annotation_id: string | null
    run: string | null
    data: Json | null
    created_at: string
  }
  settings: { name: string; value: Json }
  leases: { name: string; holder: string; expires_at: string }
  tokens: { position: Generated<number>; id: string; hash: string; details: Json }
  token_addresses: { token_id: string; address: string; created_at: string }
  clusters: { id: string; reports: number; people: number }
  deliveries: {
    position: Generated<number>
    id: string
    destination: string
    annotation_id: string
    state: Delivery['state']
    due_at: string
    progress: Json
    created_at: string
  }
  pictures: { name: string; bytes: Uint8Array }
  flight: { position: Generated<number>; entry: Json }
  mirrors: { annotation_id: string; base: Json; picture: string | null }
  listeners: { id: string; expires_at: string }
  page_calls: {
    id: string
    request: Json
    taken: Generated<Flag>
    answer: Json | null
    expires_at: string
  }
}

/** The database, or a transaction on it. */
export type Db = Kysely<Tables>

/** For columns that this store wrote, from a value of that type. */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters
export function fromJson<Value>(text: Json): Value {
  return JSON.parse(text) as Value
}

/** Undefined stays undefined, which leaves a column as it is. */
export function flag(value: boolean | undefined): Flag | undefined {
  return value === undefined ? undefined : value ? 1 : 0
}

/** Times are stored in this form, which sorts as text. */
export const inMs = (ms: number): string => new Date(Date.now() + ms).toISOString()
