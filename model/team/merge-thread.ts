/** Merges two copies of a thread that were changed independently: the team server's and a checkout's. */
import type { Annotation, Message } from '../annotations/annotation.ts'
import type { EventData, EventType } from '../runs/event.ts'
import {
  isClosed,
  needsApproval,
  WAITING_ON_AGENT,
  isApprovedPersonReply,
  type ThreadState,
} from '../annotations/thread.ts'

export type ThreadCopy = Annotation & { deleted: boolean }

const FIELDS = ['note', 'targets', 'category', 'artifact', 'deleted'] as const

export const keyOfMessage = ({ createdAt, author, body }: Message): string =>
  `${createdAt} ${author.kind} ${body}`

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b)
const stateOf = ({ status, waitingOn }: ThreadState): ThreadState => ({ status, waitingOn })
const byKey = ({ messages }: Annotation): Map<string, Message> =>
  new Map(messages.map((message) => [keyOfMessage(message), message]))

/** Returns the messages of `after` that were added or approved since `before`. */
function newMessages(before: Annotation, after: Annotation): Message[] {
  const known = byKey(before)
  return after.messages.filter((it) => known.get(keyOfMessage(it))?.approved !== it.approved)
}

export function differs(base: ThreadCopy, copy: ThreadCopy): boolean {
  return (
    FIELDS.some((name) => !same(base[name], copy[name])) ||
    !same(stateOf(base), stateOf(copy)) ||
    base.approved !== copy.approved ||
    base.messages.length !== copy.messages.length ||
    newMessages(base, copy).length > 0
  )
}

function mergeState(base: ThreadCopy, ours: ThreadCopy, theirs: ThreadCopy): ThreadState {
  if (same(stateOf(base), stateOf(ours))) return stateOf(theirs)
  if (isClosed(theirs) && !isClosed(base)) return stateOf(theirs)
  const ourMessages = byKey(ours)
  const hasUnseen = newMessages(base, theirs).some(
    (it) => isApprovedPersonReply(it) && !ourMessages.get(keyOfMessage(it))?.approved,
  )
  // If the other synced copy of a thread has a person's reply that this copy lacks, the thread needs the agent again.
  return hasUnseen && ours.status !== 'working' ? WAITING_ON_AGENT : stateOf(ours)
}

/** Merges copies of a thread: applies to `theirs` what `ours` changed since `base`. Repeating it changes nothing. */
export function mergeThread(base: ThreadCopy, ours: ThreadCopy, theirs: ThreadCopy): ThreadCopy {
  const [known, own, their] = [byKey(base), byKey(ours), byKey(theirs)]
  const changed = FIELDS.filter((name) => !same(base[name], ours[name]))
  // An approval carries over only if the note, targets and picture are still the ones that were approved.
  const isUnchangedSinceRead = (['note', 'targets', 'picture'] as const).every((name) =>
    same(base[name], theirs[name]),
  )
  const usesOurApproval =
    ours.approved !== base.approved && (isUnchangedSinceRead || !ours.approved)
  return {
    ...theirs,
    ...Object.fromEntries(changed.map((name) => [name, ours[name]])),
    ...mergeState(base, ours, theirs),
    approved: usesOurApproval ? ours.approved : theirs.approved,
    messages: [
      ...[...their].map(([key, it]) => ({
        ...it,
        approved: it.approved || own.get(key)?.approved === true,
      })),
      ...[...own].flatMap(([key, it]) => (known.has(key) || their.has(key) ? [] : it)),
    ],
  }
}

type ThreadEvent = { event: EventType; actor: 'person' | 'agent'; data?: EventData }

/** Returns the single event that best describes the change between two copies of a thread, for the event log. */
export function eventBetween(before: ThreadCopy, after: ThreadCopy): ThreadEvent {
  const added = newMessages(before, after)
  const actor = added.at(-1)?.author.kind ?? 'person'
  if (before.deleted !== after.deleted)
    return { event: after.deleted ? 'annotation.deleted' : 'annotation.restored', actor: 'person' }
  if (after.status === 'working' && before.status !== 'working')
    return { event: 'annotation.started', actor: 'agent' }
  if (isClosed(after) && after.status !== before.status)
    return { event: `annotation.${after.status === 'resolved' ? 'resolved' : 'rejected'}`, actor }
  if (after.approved && !before.approved)
    return { event: 'annotation.approved', actor: 'person', data: { words: 'note' } }
  if (after.approved && added.some(isApprovedPersonReply))
    return { event: 'message.added', actor: 'person' }
  const data = needsApproval(after) ? { unapproved: true } : undefined
  if (added.length > 0) return { event: 'message.added', actor, data }
  if (after.status === 'open' && before.status !== 'open')
    return { event: 'annotation.reopened', actor, data }
  const isRewritten = after.approved && after.note !== before.note
  return { event: 'annotation.updated', actor, data: isRewritten ? { words: 'note' } : data }
}
