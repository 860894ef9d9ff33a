import { setTimeout as sleep } from 'node:timers/promises'
import type { Remote } from '../../model/config/server.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Project } from '../project/project.ts'
import { LEASE_MS, withLease } from '../team/lease.ts'
import { remoteClient, teamProjectOf } from './client.ts'
import { cursorsOf, exchange, type Link } from './exchange.ts'

const WAIT_SECONDS = 25
const RETRY_MS = 3000

/** Syncs a checkout's store with the team server's. The checkout keeps working while the server is unreachable. */
export type Sync = {
  /** Syncs once, and throws on failure. */
  now: () => Promise<void>
  /** Syncs once, and returns whether that succeeded. A failure is warned about, unless it repeats the last one. */
  attempt: () => Promise<boolean>
  follow: (signal: AbortSignal) => Promise<void>
}

/** Waits until the local or the remote event log has a new event, or until the long poll times out. */
async function untilNews(link: Link, stop: AbortSignal): Promise<void> {
  const { pulled, pushed } = await cursorsOf(link)
  const end = new AbortController()
  const abort = (): void => end.abort()
  const timer = setTimeout(abort, WAIT_SECONDS * 2000)
  stop.addEventListener('abort', abort)
  const here = link.project.store.followEvents(pushed, end.signal)
  const there = link.send(`/changes?after=${pulled}&wait=${WAIT_SECONDS}`, { signal: end.signal })
  // A failed long poll only delays the next sync, which reports the problem if it persists.
  const waits = [here.next(), there.catch(() => sleep(RETRY_MS, null, { signal: end.signal }))]
  if (!stop.aborted) await Promise.race(waits).catch(debugError)
  abort()
  clearTimeout(timer)
  stop.removeEventListener('abort', abort)
  await Promise.allSettled(waits)
  await here.return(undefined)
}

export async function createSync(
  project: Project,
  remote: Remote,
  warn: (line: string) => void,
): Promise<Sync> {
  const link = {
    project,
    url: remote.url,
    send: remoteClient(project.layout, remote),
    teamProject: () => teamProjectOf(project.layout, remote),
    warn,
  }
  await cursorsOf(link)
  let problem = ''

  /** Syncs under a lease, so that only one of a checkout's processes syncs at a time. */
  async function now(): Promise<void> {
    for (const end = Date.now() + LEASE_MS * 2; Date.now() < end; await sleep(50))
      if (await withLease(project.store, 'remote', () => exchange(link))) return
    throw new PinloopError(
      'conflict',
      'Another Pinloop process is still exchanging feedback. Try again.',
    )
  }

  async function attempt(): Promise<boolean> {
    const found = await now().then(() => '', messageOf)
    if (found && found !== problem)
      warn(`The team's feedback may be out of date, and changes wait here. ${found}`)
    problem = found
    return !found
  }

  async function follow(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const waiting = (await attempt())
        ? untilNews(link, signal)
        : sleep(RETRY_MS, null, { signal })
      await waiting.catch(debugError)
    }
  }

  return { now, attempt, follow }
}
