import type { Annotation, Author, Message } from './annotation.ts'

export type ThreadState = Pick<Annotation, 'status' | 'waitingOn'>

export const WAITING_ON_AGENT: ThreadState = { status: 'open', waitingOn: 'agent' }
export const WAITING_ON_PERSON: ThreadState = { status: 'open', waitingOn: 'person' }
export const WORKING: ThreadState = { status: 'working', waitingOn: 'agent' }
export const RESOLVED: ThreadState = { status: 'resolved', waitingOn: null }
export const REJECTED: ThreadState = { status: 'rejected', waitingOn: null }

/** Used instead of a run's name when a teammate's checkout or a worker is working on the annotation. */
export const ELSEWHERE = '(elsewhere)'

export function isClosed({ status }: ThreadState): boolean {
  return status === 'resolved' || status === 'rejected'
}

/** Whether an annotation is ready for a run to work on. */
export function needsAgent(annotation: Annotation): boolean {
  const { approved, held, status, waitingOn } = annotation
  return approved && !held && status === 'open' && waitingOn === 'agent'
}

export function needsApproval(annotation: Annotation): boolean {
  return !annotation.approved || annotation.messages.some((message) => !message.approved)
}

/**
 * Returns a thread's state after a reply. After a person's reply it waits on the agent, even if it was closed. After an
 * agent's reply it waits on the person.
 */
export function stateAfterReply(
  thread: ThreadState & Partial<Pick<Annotation, 'run'>>,
  from: Author['kind'],
): ThreadState {
  // An agent that works directly in the checkout has no run to end its task, so its reply ends the task.
  const endsTask = from === 'agent' && thread.run === null
  if (thread.status === 'working' && !endsTask) return WORKING
  if (from === 'person') return WAITING_ON_AGENT
  return isClosed(thread) ? { status: thread.status, waitingOn: null } : WAITING_ON_PERSON
}

export type ThreadAction =
  | { verb: 'reply'; from: Author['kind']; approved: boolean }
  | { verb: 'resolve' | 'reject' | 'reopen' | 'approve' }

/** Returns how an action changes a thread's state and its link to a run, or null if the action is to be ignored. */
export function threadChangeOf(
  annotation: Annotation,
  action: ThreadAction,
): { state?: ThreadState; run?: null } | null {
  const { status, run, held } = annotation
  switch (action.verb) {
    case 'reply':
      return action.approved && !held ? { state: stateAfterReply(annotation, action.from) } : {}
    case 'resolve':
    case 'reject': {
      const state = action.verb === 'resolve' ? RESOLVED : REJECTED
      // Closing an annotation detaches it from its run, so that discarding the run does not reopen it.
      return status === state.status ? { state } : { state, run: null }
    }
    case 'reopen': {
      const isInLocalRun = status === 'working' && run !== null && run !== ELSEWHERE
      return isInLocalRun ? null : { state: WAITING_ON_AGENT }
    }
    case 'approve':
      return needsApproval(annotation) ? { state: stateAfterReply(annotation, 'person') } : null
  }
}

export const isApprovedPersonReply = ({ approved, author }: Message): boolean =>
  approved && author.kind === 'person'

/** Returns a value that changes whenever a person rewrites the note or adds an approved reply. */
export function versionOf({ id, note, messages }: Annotation): string {
  return `${id} ${messages.filter(isApprovedPersonReply).length} ${note}`
}

/** Removes the replies that await the owner's approval, and the fields that approval does not cover. */
export function withoutUnapproved(annotation: Annotation): Annotation {
  // A model's assessment of the note (`triage`) may be based on an earlier, unapproved version of it.
  const { triage: _triage, reporter: _reporter, ...rest } = annotation
  return { ...rest, messages: annotation.messages.filter((message) => message.approved) }
}

/** Removes all notes and replies that await the owner's approval. Every route to an agent uses this filter. */
export function approvedOnly(annotations: Annotation[]): Annotation[] {
  return annotations.filter((annotation) => annotation.approved).map(withoutUnapproved)
}

/** A thread's status as it is displayed to the user. */
export type DisplayStatus = Annotation['status'] | 'waiting' | 'unapproved' | 'held'

export function displayStatusOf(annotation: Annotation): DisplayStatus {
  const { status, waitingOn } = annotation
  if (annotation.held && !isClosed(annotation)) return 'held'
  if (needsApproval(annotation) && !isClosed(annotation)) return 'unapproved'
  return status === 'open' && waitingOn === 'person' ? 'waiting' : status
}

/** Returns the annotation as an agent may see it after acting on it: blanked out if it is unsent or unapproved. */
export function redactForAgent(annotation: Annotation): Annotation {
  const { approved, held, author } = annotation
  const visible = withoutUnapproved(annotation)
  if (!held && (approved || author.kind === 'agent')) return visible
  return {
    ...visible,
    targets: [],
    page: null,
    file: null,
    gesture: null,
    context: null,
    picture: null,
    recent: undefined,
    author: { ...author, name: '' },
    note: '(The person has not handed this to an agent.)',
  }
}
