import type { Annotation, Author } from './annotation.ts'

export type ThreadState = Pick<Annotation, 'status' | 'waitingOn'>

export const WAITING_ON_AGENT: ThreadState = { status: 'open', waitingOn: 'agent' }
export const WAITING_ON_PERSON: ThreadState = { status: 'open', waitingOn: 'person' }
export const WORKING: ThreadState = { status: 'working', waitingOn: 'agent' }
export const RESOLVED: ThreadState = { status: 'resolved', waitingOn: null }
export const REJECTED: ThreadState = { status: 'rejected', waitingOn: null }

export function isClosed({ status }: ThreadState): boolean {
  return status === 'resolved' || status === 'rejected'
}

/** Whether a run would take this annotation now. */
export function needsAgent(annotation: Annotation): boolean {
  const { approved, held, status, waitingOn } = annotation
  return approved && !held && status === 'open' && waitingOn === 'agent'
}

export function needsApproval(annotation: Annotation): boolean {
  return !annotation.approved || annotation.messages.some((message) => !message.approved)
}

/** A person's reply hands the thread to the agent, even a closed one. An agent's hands it back. */
export function stateAfterReply(
  thread: ThreadState & Partial<Pick<Annotation, 'run'>>,
  from: Author['kind'],
): ThreadState {
  // An agent that works in the checkout has no run to end its task for it.
  const handsBack = from === 'agent' && thread.run === null
  if (thread.status === 'working' && !handsBack) return WORKING
  if (from === 'person') return WAITING_ON_AGENT
  return isClosed(thread) ? { status: thread.status, waitingOn: null } : WAITING_ON_PERSON
}

/** Changes whenever a person rewrites the note, or adds something that an agent may read. */
export function versionOf({ id, note, messages }: Annotation): string {
  const replies = messages.filter(({ author, approved }) => approved && author.kind === 'person')
  return `${id} ${replies.length} ${note}`
}

/** Takes out the replies that wait for the owner's approval, and what no approval covers. */
export function withoutUnapproved(annotation: Annotation): Annotation {
  // Triage may have read words that were since rewritten.
  const { triage: _triage, reporter: _reporter, ...rest } = annotation
  return { ...rest, messages: annotation.messages.filter((message) => message.approved) }
}

/** Leaves out whatever still waits for the owner's approval. Every route to an agent uses this. */
export function approvedOnly(annotations: Annotation[]): Annotation[] {
  return annotations.filter((annotation) => annotation.approved).map(withoutUnapproved)
}

/** Where a thread stands, for a person. */
export type Standing = Annotation['status'] | 'waiting' | 'unapproved' | 'held'

export function standingOf(annotation: Annotation): Standing {
  const { status, waitingOn } = annotation
  if (annotation.held && !isClosed(annotation)) return 'held'
  if (needsApproval(annotation) && !isClosed(annotation)) return 'unapproved'
  return status === 'open' && waitingOn === 'person' ? 'waiting' : status
}

/** What an agent gets back from acting on a note. One that is not its to read has none of its words. */
export function receiptFor(annotation: Annotation): Annotation {
  const { approved, held, author } = annotation
  const shown = withoutUnapproved(annotation)
  if (!held && (approved || author.kind === 'agent')) return shown
  const blank = {
    targets: [],
    page: null,
    file: null,
    gesture: null,
    context: null,
    picture: null,
    recent: undefined,
  }
  return {
    ...shown,
    ...blank,
    author: { ...author, name: '' },
    note: '(The person has not handed this to an agent.)',
  }
}
