/** What each action on a thread changes, for one annotation or for many. */
import type { Annotation } from '../../model/annotations/annotation.ts'
import { WAITING_ON_AGENT, threadChangeOf } from '../../model/annotations/thread.ts'
import { PinloopError } from '../../model/error.ts'
import type { AnnotationFilter } from '../../project/store/annotation-reads.ts'
import type { AnnotationChange } from '../../project/store/annotation-updates.ts'
import { actorOf, authorshipOf, changeableBy } from '../access/authorship.ts'
import type { Caller } from '../access/caller.ts'
import type { Context } from './operation.ts'

export const THREAD_ACTIONS = [
  'start',
  'reply',
  'resolve',
  'reject',
  'reopen',
  'approve',
  'delete',
  'restore',
] as const

export type ThreadRequest = {
  action: (typeof THREAD_ACTIONS)[number]
  as?: 'person' | 'agent'
  reply?: string
  /** The `updatedAt` of the annotation as the owner read it before approving. */
  seen?: string
}

const agentSessions = () => import('../../runner/edits/agent-sessions.ts')

function changeOf(
  annotation: Annotation,
  caller: Caller,
  {
    action,
    as = 'person',
    reply: body = '',
    seen,
  }: ThreadRequest & { action: Exclude<ThreadRequest['action'], 'start'> },
): AnnotationChange | null {
  if (action === 'delete' || action === 'restore')
    return { event: `annotation.${action}d`, actor: 'person', deleted: action === 'delete' }
  const { id, status, approved, updatedAt } = annotation
  const isOwner = caller.scope === 'owner'
  const change = threadChangeOf(annotation, { verb: action, from: as, approved: isOwner })
  if (!change) return null
  const actor = actorOf(caller, as)
  switch (action) {
    case 'reply':
      return {
        ...change,
        event: 'message.added',
        actor,
        message: { ...authorshipOf(caller, as), body },
      }
    case 'resolve':
    case 'reject': {
      const event = action === 'resolve' ? 'annotation.resolved' : 'annotation.rejected'
      return {
        ...change,
        event,
        actor,
        ...(body && { message: { ...authorshipOf(caller, actor), body } }),
      }
    }
    case 'reopen':
      // If anyone but the owner reopens a rejected annotation, it needs the owner's approval again.
      return {
        ...change,
        event: 'annotation.reopened',
        actor,
        ...(status === 'rejected' && !isOwner && { approve: false }),
      }
    case 'approve': {
      if (seen && Date.parse(updatedAt) > Date.parse(seen))
        throw new PinloopError(
          'conflict',
          `Annotation ${id} has changed since you read it. Nothing was approved. Read it again.`,
        )
      const data = { words: approved ? 'reply' : 'note' } as const
      return { ...change, event: 'annotation.approved', actor: 'person', approve: true, data }
    }
  }
}

const hasReplySince = ({ messages }: Annotation, time: string): boolean =>
  messages.some(
    ({ author, approved, createdAt }) => author.kind === 'person' && approved && createdAt > time,
  )

/**
 * Changes all of the threads, or none. If an agent has started one in the checkout and now replies or closes it, the
 * agent's file changes move the baseline. If the annotation is reopened instead, they show up as pending edits.
 */
export async function changeThreads(
  { project, caller }: Context,
  ids: string[],
  { action, ...fields }: ThreadRequest,
): Promise<Annotation[]> {
  if (action === 'start') return (await agentSessions()).startAgentSessions(project, ids)
  const { store } = project
  const isAgent = actorOf(caller, fields.as ?? 'person') === 'agent'
  const closes = action === 'resolve' || action === 'reject'
  const affectsSessions =
    caller.scope !== 'submit' && (closes || action === 'reply' || action === 'reopen')
  const sessions = affectsSessions ? await store.listAgentSessions() : []
  const sessionOf = (id: string) => sessions.find((it) => it.id === id)

  // The agent's file changes are read with git before the database transaction, which must not wait for git.
  const reported = new Map<string, string>()
  for (const id of sessions.length > 0 && action !== 'reopen' ? ids : []) {
    const [{ status }, session] = [await store.getAnnotation(id), sessionOf(id)]
    if (session?.tree && (isAgent || (closes && status === 'working')))
      reported.set(session.checkout, session.tree)
  }
  for (const [checkout, tree] of reported)
    await (await agentSessions()).addAgentWorkToBaselines(project, checkout, tree)

  const filter: AnnotationFilter =
    action === 'delete' || action === 'restore'
      ? { ...changeableBy(caller), withDeleted: true }
      : { reporter: caller.reporter }
  return store.transaction(async (tx) => {
    const changed: Annotation[] = []
    for (const id of ids) {
      const session = sessionOf(id)
      const before = session && (await tx.getAnnotation(id))
      let after = await tx.changeAnnotation(
        id,
        (it) => changeOf(it, caller, { action, ...fields }),
        filter,
      )
      const wasWorking = before?.status === 'working'
      if (session && !(action === 'reply' && (wasWorking || isAgent)))
        await tx.removeAgentSession(id)
      // The agent has not read what the user replied while it worked, so the thread goes back to the agent.
      if (
        session &&
        wasWorking &&
        isAgent &&
        action !== 'reopen' &&
        hasReplySince(before, session.startedAt)
      )
        after = await tx.changeAnnotation(id, () => ({
          event: 'annotation.reopened',
          actor: 'agent',
          state: WAITING_ON_AGENT,
        }))
      changed.push(after)
    }
    return changed
  })
}
