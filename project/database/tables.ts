import type { Generated, Kysely } from 'kysely'
import type { Annotation, Author } from '../../model/annotations/annotation.ts'
import type { EventType } from '../../model/runs/event.ts'
import type { Outcome, Run, RunItem } from '../../model/runs/run.ts'
import type { Delivery } from '../../model/team/delivery.ts'

/** A column of JSON text. Notes and replies are stored as JSON too, because SQLite cuts text at a NUL character. */
type Json = string
type Flag = 0 | 1

export type Authored = { author_kind: Author['kind']; author_name: string; approved: Flag }

export type Tables = {
  migrations: { version: number; applied_at: string }
  annotations: Authored & {
    position: Generated<number>
    id: string
    client_id: string
    /** The key that identifies the annotation's sender. Empty for the owner. */
    reporter: string
    note: Json
    targets: Json
    page: Json
    file: Json
    gesture: Json
    context: Json
    picture: string | null
    category: Annotation['category']
    /** A deleted annotation keeps its row, so that it can be restored. */
    deleted: Generated<Flag>
    held: Generated<Flag>
    artifact: Annotation['artifact']
    status: Annotation['status']
    waiting_on: Annotation['waitingOn']
    run: string | null
    cause: string | null
    preview: string | null
    /** `page_path` and `words` are derived from other columns, for filtering and search. */
    page_path: string | null
    words: Generated<string>
    extras: Generated<Json>
    cluster: string | null
    /** Hashes by which reports of the same problem are found: of their source position, element and page. */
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
    /** The id of the run's item. If the item is a direct edit, this is not an annotation's id. */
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

/** A Kysely handle for one project's tables: either the connection or an open transaction. */
export type Db = Kysely<Tables>

/** Parses a JSON column without validation, which is safe because the store wrote it from a value of the same type. */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters
export function fromJson<Value>(text: Json): Value {
  return JSON.parse(text) as Value
}

/** Converts a boolean to 0 or 1. Undefined is passed through, so that an update leaves the column unchanged. */
export function toFlag(value: boolean | undefined): Flag | undefined {
  return value === undefined ? undefined : value ? 1 : 0
}

/** Returns the time `ms` from now as an ISO string, the format in which times are stored because it sorts as text. */
export const timeFromNow = (ms: number): string => new Date(Date.now() + ms).toISOString()
