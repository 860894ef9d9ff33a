import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../../model/error.ts'
import { TRIAGE, UNAPPROVED, type Delivery } from '../../model/team/delivery.ts'
import { DeliveryError, type Sender } from '../integrations/sender.ts'
import type { Project } from '../../project/project.ts'
import { timeFromNow } from '../../project/database/tables.ts'
import { withLease, type Lease } from './lease.ts'

const FIRST_WAIT_MS = 1000
const LONGEST_WAIT_MS = 3_600_000
/** After this long, a report is delivered even if its triage has not finished. */
const TRIAGE_WAIT_MS = 120_000

type OutboxContext = {
  project: Project
  destination: string
  sender: Sender
  log: (line: string) => void
}

/**
 * Returns the oldest report waiting to be sent to a destination, if it is due. The strict order stops a second report
 * of the same problem from creating a tracker issue while the first report's result is unknown.
 */
async function nextDue({ project, destination }: OutboxContext): Promise<Delivery | undefined> {
  const { store } = project
  const [first] = await store.listDeliveries({ destination, state: 'waiting' }, 1)
  if (!first || first.dueAt > timeFromNow(0)) return undefined
  if (destination === TRIAGE || first.createdAt < timeFromNow(-TRIAGE_WAIT_MS)) return first
  const [triage] = await store.listDeliveries({
    destination: TRIAGE,
    annotationId: first.annotationId,
    state: 'waiting',
  })
  return triage && !triage.error ? undefined : first
}

function afterFailure(tried: Delivery, cause: unknown, sender: Sender): Delivery {
  const { kind = 'refused', waitMs = 0 } = cause instanceof DeliveryError ? cause : {}
  const isFinal = kind === 'final' || tried.attempts >= sender.attempts
  const isUnsure = kind === 'unanswered' && !sender.isIdempotent
  const backOff = Math.min(FIRST_WAIT_MS * 2 ** (tried.attempts - 1), LONGEST_WAIT_MS)
  return {
    ...tried,
    state: isUnsure ? 'unsure' : isFinal ? 'failed' : 'waiting',
    isUnanswered: false,
    dueAt: timeFromNow(Math.max(backOff, Math.min(waitMs, LONGEST_WAIT_MS))),
    error: messageOf(cause).slice(0, 500),
  }
}

async function attemptDelivery(
  { project, destination, sender }: OutboxContext,
  delivery: Delivery,
  lease: Lease,
  signal: AbortSignal,
): Promise<Delivery> {
  const { store } = project
  const [annotation] = await store.listAnnotations({ id: delivery.annotationId })
  if (!annotation) return { ...delivery, state: 'failed', error: 'The report was deleted.' }
  if (sender.needsApproval && !annotation.approved)
    return { ...delivery, state: 'failed', error: UNAPPROVED }
  if (delivery.isUnanswered && !sender.isIdempotent)
    return { ...delivery, state: 'unsure', error: 'The server stopped while it sent this.' }
  // The attempt is recorded before sending, so that after a crash it is known that the report may have arrived.
  const tried = { ...delivery, attempts: delivery.attempts + 1, isUnanswered: true }
  await store.transaction(async (tx) => {
    await lease.confirm(tx)
    await tx.setDelivery(tried)
  })
  const issue = await store.getClusterIssue(destination, annotation.cluster?.id ?? '')
  try {
    const sent = await sender.send({ project, annotation, delivery: tried, issue, signal })
    return { ...tried, state: 'done', isUnanswered: false, error: null, issue: sent ?? null }
  } catch (cause) {
    return afterFailure(tried, cause, sender)
  }
}

/** Sends the deliveries that are due for one destination, under a lease so that only one process does. */
export async function sendDueDeliveries(
  context: OutboxContext,
  signal: AbortSignal,
): Promise<void> {
  const { project, destination, log } = context
  if (!(await nextDue(context))) return
  await withLease(project.store, `deliver:${destination}`, async (lease) => {
    for (let delivery; !signal.aborted && (delivery = await nextDue(context));) {
      const after = await attemptDelivery(context, delivery, lease, signal)
      await project.store.transaction(async (tx) => {
        await lease.confirm(tx)
        await tx.setDelivery(after)
        await tx.appendEvent('inbox.changed', 'person')
      })
      const next =
        after.state === 'waiting' ? 'It will be tried again.' : 'Try it again from the inbox.'
      if (after.error)
        log(`Report ${after.annotationId} did not reach ${destination}. ${after.error} ${next}`)
      if (context.sender.gapMs && (await nextDue(context))) await sleep(context.sender.gapMs)
    }
  })
}
