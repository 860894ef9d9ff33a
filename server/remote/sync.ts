import { setTimeout as sleep } from 'node:timers/promises'
import type { Remote } from '../../model/config/server.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Project } from '../../project/project.ts'
import { pause } from '../../project/system/pause.ts'
import { pullChanges, waitForEvent } from '../operations/changes.ts'
import { LEASE_MS, withLease } from '../team/lease.ts'
import { createRemoteClient, teamProjectOf } from './client.ts'
import { loadCursors, pushAndPull, type RemoteConnection } from './push-and-pull.ts'

const WAIT_SECONDS = 25
const RETRY_MS = 3000

/** Syncs a checkout's store with the team server's. The checkout keeps working while the server is unreachable. */
export type Sync = {
  /** Syncs once, and throws on failure. */
  syncNow: () => Promise<void>
  /** Syncs once, and returns whether that succeeded. A failure is warned about, unless it repeats the last one. */
  trySync: () => Promise<boolean>
  follow: (signal: AbortSignal) => Promise<void>
}

/** Waits until the local or the remote event log has a new event, or until the long poll times out. */
async function waitForChanges(connection: RemoteConnection, stop: AbortSignal): Promise<void> {
  const { pulled, pushed } = await loadCursors(connection)
  const end = new AbortController()
  const abort = (): void => end.abort()
  stop.addEventListener('abort', abort)
  const longPoll = connection.send(pullChanges, { after: pulled, wait: WAIT_SECONDS }, end.signal)
  const waits = [
    waitForEvent(connection.project.store, pushed, WAIT_SECONDS * 2, end.signal),
    // A failed long poll only delays the next sync, which reports the problem if it persists.
    longPoll.catch(() => pause(RETRY_MS, end.signal)),
  ]
  if (!stop.aborted) await Promise.race(waits).catch(debugError)
  abort()
  stop.removeEventListener('abort', abort)
  await Promise.allSettled(waits)
}

export async function createSync(
  project: Project,
  remote: Remote,
  warn: (line: string) => void,
): Promise<Sync> {
  const connection = {
    project,
    url: remote.url,
    send: createRemoteClient(project.layout, remote),
    teamProject: () => teamProjectOf(project.layout, remote),
    warn,
  }
  await loadCursors(connection)
  let problem = ''

  /** Syncs under a lease, so that only one of a checkout's processes syncs at a time. */
  async function syncNow(): Promise<void> {
    for (const end = Date.now() + LEASE_MS * 2; Date.now() < end; await sleep(50))
      if (await withLease(project.store, 'remote', () => pushAndPull(connection))) return
    throw new PinloopError(
      'conflict',
      'Another Pinloop process is still exchanging feedback. Try again.',
    )
  }

  async function trySync(): Promise<boolean> {
    const found = await syncNow().then(() => '', messageOf)
    if (found && found !== problem)
      warn(`The team's feedback may be out of date, and changes wait here. ${found}`)
    problem = found
    return !found
  }

  async function follow(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      if (await trySync()) await waitForChanges(connection, signal).catch(debugError)
      else await pause(RETRY_MS, signal)
    }
  }

  return { syncNow, trySync, follow }
}
