/**
 * Reads new reports from the event log, clusters them and queues their deliveries. The position in the log advances in
 * the same transaction, so each report is processed once.
 */
import { randomBytes } from 'node:crypto'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { nameOfDestination } from '../../model/config/server.ts'
import {
  findSimilarReport,
  stemsOf,
  reportLocationOf,
  type Report,
} from '../../model/annotations/cluster-reports.ts'
import { DAY_MS } from '../../model/limits.ts'
import { TRIAGE, UNAPPROVED } from '../../model/team/delivery.ts'
import type { Project } from '../../project/project.ts'
import type { LoggedEvent } from '../../project/store/event-reads.ts'
import type { Store } from '../../project/store/store.ts'

export const newClusterId = (): string => randomBytes(6).toString('hex')

type KnownReport = Report & { id: string; cluster: string | null }

/** Groups new reports with similar ones. `joined` maps report ids to groups. `firsts` has those that match none. */
async function findClusters(store: Store, reports: Annotation[]) {
  const [joined, firsts] = [new Map<string, string>(), new Set<string>()]
  const lists = new Map<string, KnownReport[]>()
  async function listEarlier(by: 'source' | 'page', key: string, before: string) {
    if (!key) return []
    const known = lists.get(by + key)
    if (known) return known
    const candidates = await store.listCandidates(by, key, before)
    const found: KnownReport[] = candidates.map((it) => ({ ...it, stems: stemsOf(it.note) }))
    lists.set(by + key, found)
    return found
  }
  for (const annotation of reports) {
    const { id, note, cluster } = annotation
    const location = reportLocationOf(annotation)
    const report = { ...location, stems: stemsOf(note), id, cluster: cluster?.id ?? null }
    const near = [
      await listEarlier('source', report.source, id),
      await listEarlier('page', report.page, id),
    ]
    const similar = cluster ? undefined : findSimilarReport(report, near.flat())
    for (const list of near) list.unshift(report)
    if (!similar) {
      firsts.add(id)
      continue
    }
    const found = joined.get(similar.id) ?? similar.cluster ?? newClusterId()
    if (!similar.cluster) joined.set(similar.id, found)
    joined.set(id, found)
  }
  return { joined, firsts }
}

/**
 * Returns the visitors' and reviewers' reports among the events. Synced and imported annotations have no stored sender,
 * and are skipped because the database that they came from has processed them.
 */
function reportsIn(events: LoggedEvent[], type: LoggedEvent['type']): Annotation[] {
  return events.flatMap((it) =>
    it.type === type && it.reporter && it.annotation?.reporter && !it.deleted ? it.annotation : [],
  )
}

async function processEvents(project: Project, after: number, events: LoggedEvent[]) {
  const { store, settings } = project
  const reported = reportsIn(events, 'annotation.created')
  const approved = reportsIn(events, 'annotation.approved')
  const { joined, firsts } = await findClusters(store, reported)
  const delayMs = settings.settleSeconds * 1000
  await store.transaction(async (tx) => {
    // Another process may have processed these events in the meantime.
    if (((await tx.getSetting('sorted')) ?? 0) !== after) return
    await tx.setSetting('sorted', events.at(-1)?.seq ?? after)
    await tx.setClusters([...joined])
    if (joined.size > 0) await tx.appendEvent('inbox.changed', 'person')

    if (settings.triage && firsts.size > 0) {
      const remainingQuota = settings.triagePerDay - (await tx.countDeliveries(TRIAGE, DAY_MS))
      await tx.addDeliveries(TRIAGE, [...firsts].slice(0, Math.max(0, remainingQuota)), delayMs)
    }
    for (const { id } of approved)
      for (const blocked of await tx.listDeliveries({ annotationId: id, state: 'failed' }))
        if (blocked.error === UNAPPROVED)
          await tx.setDelivery({ ...blocked, state: 'waiting', error: null })
    for (const destination of settings.destinations) {
      const name = nameOfDestination(destination)
      const triggering = { reported, approved, asked: [] as Annotation[] }[destination.when]
      const due = triggering.map(({ id }) => id)
      // Once the owner has sent a report to an issue tracker, later reports of the same problem go there too.
      for (const { id } of destination.when === 'asked' ? reported : [])
        if (await tx.getClusterIssue(name, joined.get(id) ?? '')) due.push(id)
      await tx.addDeliveries(name, due, delayMs)
    }
  })
}

export async function processReports(project: Project, signal: AbortSignal): Promise<void> {
  const { store } = project
  while (!signal.aborted) {
    const after = (await store.getSetting('sorted')) ?? 0
    const events = await store.eventsAfter(after)
    if (events.length === 0) return
    await processEvents(project, after, events)
  }
}
