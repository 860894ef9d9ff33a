import type { Annotation, Author, Revision } from '../../model/annotations/annotation.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Session } from '../../model/access-scope.ts'
import { WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import type { Client } from './client.ts'

/** A new note, in the form that the overlay sends to the server. */
export type Submission = Pick<
  Annotation,
  'note' | 'targets' | 'page' | 'gesture' | 'context' | 'category' | 'artifact' | 'build' | 'recent'
> & { clientId: string; held?: boolean; as?: 'agent' }

export type AnnotationAction =
  | { verb: 'reply'; body: string; as?: 'agent' }
  | { verb: 'resolve'; reply?: string | undefined; as?: 'agent' }
  | ({ verb: 'update' } & Revision)
  | { verb: 'picture'; data: string | null }
  | { verb: 'approve'; seen: string }
  | { verb: 'reopen' | 'delete' | 'restore' }

export type BackendSnapshot = Pick<Session, 'scope' | 'me'> & {
  annotations: Annotation[]
  runs: Run[]
}
export type BackendChange = {
  annotation: Annotation | null
  deleted?: boolean
  run?: Run | null
  data?: { id?: string }
}

/** The storage for the overlay's annotations: a server, or the browser's IndexedDB. */
export type Backend = {
  list(): Promise<Annotation[]>
  /** Reports all annotations and runs, then each change, until the signal aborts or the connection ends. */
  follow(
    signal: AbortSignal,
    onSnapshot: (snapshot: BackendSnapshot) => void,
    onChange: (change: BackendChange) => void,
  ): Promise<void>
  add(submission: Submission, picture?: Promise<Blob | null>): Promise<Annotation>
  act(id: string, act: AnnotationAction): Promise<Annotation>
  picture(id: string): Promise<Blob>
  import(archive: unknown): Promise<{ imported: number; skipped: number }>
  /** The API client, if the backend is a server. Runs and the built-in editor are unavailable without it. */
  client?: Client
}

export const authorOf = (as?: 'agent'): Author =>
  as ? { kind: as, name: 'Agent' } : { kind: 'person', name: 'Owner' }

/** Builds an annotation from a new note locally, filling in the fields that a server would set. */
export function toAnnotation(
  { clientId: _clientId, as, held = false, ...content }: Submission,
  id: string,
): Annotation {
  const now = new Date().toISOString()
  return {
    id,
    ...content,
    ...WAITING_ON_AGENT,
    file: null,
    picture: null,
    messages: [],
    author: authorOf(as),
    approved: !as,
    held,
    run: null,
    preview: null,
    cause: null,
    createdAt: now,
    updatedAt: now,
  }
}
