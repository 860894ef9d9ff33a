/** One round of syncing with the team server: pushes this store's changes, then pulls the server's. */
import * as z from 'zod'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { ELSEWHERE } from '../../model/annotations/thread.ts'
import { ignoreError, isError, messageOf, PinloopError } from '../../model/error.ts'
import { differs, mergeThread, type ThreadCopy } from '../../model/team/merge-thread.ts'
import { describeProblem, validate } from '../../model/validate.ts'
import { changesSchema, pullChanges, pushChange } from '../operations/changes.ts'
import { eraseMatching } from '../operations/erasure.ts'
import { toBuffer, toPicture } from '../../project/pictures/decode-picture.ts'
import type { Project } from '../../project/project.ts'
import type { SyncCursors } from '../../project/store/settings.ts'
import { timeFromNow } from '../../project/database/tables.ts'
import { getPicture } from '../operations/pictures.ts'
import type { RemoteClient } from './client.ts'
import { addCopy, applyCopy, copySchema, getCopy } from '../team/annotation-copies.ts'

export type RemoteConnection = {
  project: Project
  url: string
  send: RemoteClient
  teamProject: () => string
  warn: (line: string) => void
}

const pulledSchema = changesSchema.extend({
  annotations: z.array(z.looseObject({ id: z.string() })),
})

async function fetchPicture(
  { project, send }: RemoteConnection,
  { id, picture }: ThreadCopy,
): Promise<string | null> {
  const response = picture && (await send(getPicture, { id }).catch(ignoreError('not-found')))
  return response ? project.pictures.write(toPicture(await toBuffer(response))) : null
}

/**
 * Returns a synced annotation's new `run`, or undefined for no change. An annotation that another checkout works on is
 * marked `ELSEWHERE`, so that this checkout's agents skip it.
 */
function runAfter(before: Annotation | undefined, { status }: ThreadCopy) {
  if (status === 'working') return before?.status === 'working' ? undefined : ELSEWHERE
  return before?.run === ELSEWHERE ? null : undefined
}

/**
 * Merges the team server's copy of an annotation into this store. If that copy is the response to a push, `sent` and
 * `sentPicture` are what was pushed.
 */
async function mergeRemoteCopy(
  connection: RemoteConnection,
  theirs: ThreadCopy,
  sent?: ThreadCopy,
  sentPicture?: string | null,
): Promise<void> {
  const { store, pictures } = connection.project
  const syncBase = await store.getSyncBase(theirs.id)
  if (syncBase && theirs.updatedAt < syncBase.base.updatedAt && !sent) return
  const isNewPicture =
    sentPicture === undefined && theirs.picture !== (syncBase?.base.picture ?? null)
  const picture = isNewPicture ? await fetchPicture(connection, theirs) : undefined
  const unreferenced = await store.transaction(async (tx) => {
    const ours = await getCopy(tx, theirs.id)
    if (ours && ours.createdAt !== theirs.createdAt) {
      connection.warn(
        `The team's annotation ${theirs.id} is left out, since one here has the same id.`,
      )
      return picture
    }
    const merged = ours
      ? mergeThread(sent ?? syncBase?.base ?? { ...ours, messages: [] }, ours, theirs)
      : theirs
    const local = { run: runAfter(ours, merged), picture }
    await (ours ? applyCopy(tx, ours, merged, local) : addCopy(tx, merged, local))
    const syncedPicture =
      [picture, sentPicture, syncBase?.picture].find((it) => it !== undefined) ?? null
    await tx.setSyncBase({ base: theirs, picture: syncedPicture })
    return isNewPicture ? ours?.picture : null
  })
  if (unreferenced) await pictures.remove(unreferenced)
}

/** Whether a new annotation goes to the team server: not if older than `since`, held back, deleted or from a run. */
function shouldPush({ createdAt, held, cause, preview, deleted }: ThreadCopy, since: string) {
  return createdAt >= since && !held && !cause && !preview && !deleted
}

async function pushOne(connection: RemoteConnection, id: string, since: string): Promise<void> {
  const { store, pictures } = connection.project
  const [ours, syncBase] = [await getCopy(store, id), await store.getSyncBase(id)]
  if (!ours) return
  const hasPicture = ours.picture !== (syncBase?.picture ?? null)
  if (syncBase ? !hasPicture && !differs(syncBase.base, ours) : !shouldPush(ours, since)) return
  const file = hasPicture && ours.picture ? await pictures.read(ours.picture) : null
  const picture = hasPicture ? file && (await toBuffer(file)).toString('base64') : undefined
  const copy = { ...ours, picture: syncBase?.base.picture ?? null }
  const base = syncBase?.base ?? null
  const response = await connection.send(pushChange, { base, copy, picture })
  const theirs = validate(copySchema.nullable(), await response.json())
  if (!theirs)
    return connection.warn(
      `The team's server no longer has annotation ${id}, so its changes stay here.`,
    )
  const sent = hasPicture ? { ...copy, picture: theirs.picture } : copy
  await mergeRemoteCopy(connection, theirs, sent, hasPicture ? ours.picture : undefined)
}

/** Returns how far syncing with this server has got. The first call works offline, and only later notes are pushed. */
export async function loadCursors({ project, url }: RemoteConnection): Promise<SyncCursors> {
  const { store } = project
  const saved = await store.getSetting('remote')
  if (saved?.url === url) return saved
  const fresh = { url, pulled: 0, pushed: await store.lastSeq(), since: timeFromNow(0) }
  await store.setSetting('remote', fresh)
  return fresh
}

async function push(connection: RemoteConnection, cursors: SyncCursors): Promise<void> {
  const { store } = connection.project
  for (let events; (events = await store.eventsAfter(cursors.pushed)).length > 0;) {
    for (const id of new Set(events.flatMap(({ annotation }) => annotation?.id ?? []))) {
      await pushOne(connection, id, cursors.since).catch((error: unknown) => {
        // An annotation that the server rejects permanently is skipped, so that it does not block the others.
        if (!isError(error, 'invalid', 'conflict', 'too-large')) throw error
        connection.warn(`Annotation ${id} stays here. ${messageOf(error)}`)
      })
    }
    cursors.pushed = events.at(-1)?.seq ?? cursors.pushed
    await store.setSetting('remote', cursors)
  }
}

async function pull(connection: RemoteConnection, cursors: SyncCursors): Promise<void> {
  const { store } = connection.project
  for (let end = Infinity; cursors.pulled < end;) {
    const response = await connection.send(pullChanges, { after: cursors.pulled })
    const page = validate(pulledSchema, await response.json())
    const { project, seq, lastSeq, times, annotations, erased } = page
    for (const received of annotations) {
      const { data: theirs, error } = copySchema.safeParse(received)
      if (theirs) await mergeRemoteCopy(connection, theirs)
      else
        connection.warn(
          `The team's annotation ${received.id} is left out (${describeProblem(error)}).`,
        )
    }
    for (const id of erased)
      if (await store.getSyncBase(id)) await eraseMatching(connection.project, { id })
    // If the server's log was restored from a backup, it is read again from the start.
    const isRestored = cursors.pulled > 0 && times.after !== cursors.pulledAt
    const next = isRestored ? { pulled: 0, pulledAt: null } : { pulled: seq, pulledAt: times.seq }
    if (next.pulled !== cursors.pulled || !cursors.project)
      await store.setSetting('remote', Object.assign(cursors, next, { project }))
    end = lastSeq
  }
}

export async function pushAndPull(connection: RemoteConnection): Promise<void> {
  const [cursors, project] = [await loadCursors(connection), connection.teamProject()]
  if (cursors.project && cursors.project !== project)
    throw new PinloopError(
      'conflict',
      `This checkout has the feedback of the project "${cursors.project}", and the token is for "${project}". Give a token of that project with: pinloop login`,
    )
  await push(connection, cursors)
  await pull(connection, cursors)
}
