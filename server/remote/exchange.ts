/** One round of syncing with the team server: pushes this store's changes, then pulls the server's. */
import * as z from 'zod'
import type { Annotation } from '../../model/annotation.ts'
import { ignoreError, isError, messageOf, PinloopError } from '../../model/error.ts'
import { ELSEWHERE } from '../../model/run.ts'
import { differs, mergeThread, type Copy } from '../../model/team/merge.ts'
import { describeProblem, validate } from '../../model/validate.ts'
import { changesSchema } from '../operations/changes.ts'
import { eraseMatching } from '../operations/erasure.ts'
import { toBuffer, toPicture } from '../pictures/format.ts'
import type { Project } from '../project/project.ts'
import type { Cursors } from '../store/settings.ts'
import { inMs } from '../store/tables.ts'
import type { RemoteClient } from './client.ts'
import { addCopy, applyCopy, copySchema, getCopy } from './copies.ts'

export type Link = {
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
  { project, send }: Link,
  { id, picture }: Copy,
): Promise<string | null> {
  const response =
    picture && (await send(`/annotations/${id}/picture`).catch(ignoreError('not-found')))
  return response ? project.pictures.write(toPicture(await toBuffer(response))) : null
}

/**
 * Returns a synced annotation's new `run`, or undefined for no change. An annotation that another checkout works on is
 * marked `ELSEWHERE`, so that this checkout's agents skip it.
 */
function runAfter(before: Annotation | undefined, { status }: Copy): string | null | undefined {
  if (status === 'working') return before?.status === 'working' ? undefined : ELSEWHERE
  return before?.run === ELSEWHERE ? null : undefined
}

/**
 * Merges the team server's copy of an annotation into this store. If that copy is the response to a push, `sent` and
 * `sentPicture` are what was pushed.
 */
async function takeIn(
  link: Link,
  theirs: Copy,
  sent?: Copy,
  sentPicture?: string | null,
): Promise<void> {
  const { store, pictures } = link.project
  const mirror = await store.getMirror(theirs.id)
  if (mirror && theirs.updatedAt < mirror.base.updatedAt && !sent) return
  const isNewPicture =
    sentPicture === undefined && theirs.picture !== (mirror?.base.picture ?? null)
  const picture = isNewPicture ? await fetchPicture(link, theirs) : undefined
  const unnamed = await store.transaction(async (tx) => {
    const own = await getCopy(tx, theirs.id)
    if (own && own.createdAt !== theirs.createdAt) {
      link.warn(`The team's annotation ${theirs.id} is left out, since one here has the same id.`)
      return picture
    }
    const merged = own
      ? mergeThread(sent ?? mirror?.base ?? { ...own, messages: [] }, own, theirs)
      : theirs
    const local = { run: runAfter(own, merged), picture }
    await (own ? applyCopy(tx, own, merged, local) : addCopy(tx, merged, local))
    const agreed = [picture, sentPicture, mirror?.picture].find((it) => it !== undefined) ?? null
    await tx.setMirror({ base: theirs, picture: agreed })
    return isNewPicture ? own?.picture : null
  })
  if (unnamed) await pictures.remove(unnamed)
}

/**
 * Whether to push a new annotation. Those that predate the first sync, are held or deleted, or belong to a local run
 * stay in this store.
 */
function isForTeam({ createdAt, held, cause, preview, deleted }: Copy, since: string): boolean {
  return createdAt >= since && !held && !cause && !preview && !deleted
}

async function pushOne(link: Link, id: string, since: string): Promise<void> {
  const { store, pictures } = link.project
  const [own, mirror] = [await getCopy(store, id), await store.getMirror(id)]
  if (!own) return
  const hasPicture = own.picture !== (mirror?.picture ?? null)
  if (mirror ? !hasPicture && !differs(mirror.base, own) : !isForTeam(own, since)) return
  const file = hasPicture && own.picture ? await pictures.read(own.picture) : null
  const picture = hasPicture ? file && (await toBuffer(file)).toString('base64') : undefined
  const copy = { ...own, picture: mirror?.base.picture ?? null }
  const response = await link.send('/changes', {
    body: { base: mirror?.base ?? null, copy, picture },
  })
  const theirs = validate(copySchema.nullable(), await response.json())
  if (!theirs)
    link.warn(`The team's server no longer has annotation ${id}, so its changes stay here.`)
  else
    await takeIn(
      link,
      theirs,
      hasPicture ? { ...copy, picture: theirs.picture } : copy,
      hasPicture ? own.picture : undefined,
    )
}

/** Returns the sync cursors. The first call for a server creates them offline, and only later notes are pushed. */
export async function cursorsOf({ project: { store }, url }: Link): Promise<Cursors> {
  const kept = await store.getSetting('remote')
  if (kept?.url === url) return kept
  const fresh = { url, pulled: 0, pushed: await store.lastSeq(), since: inMs(0) }
  await store.setSetting('remote', fresh)
  return fresh
}

async function push(link: Link, cursors: Cursors): Promise<void> {
  const { store } = link.project
  for (let events; (events = await store.eventsAfter(cursors.pushed)).length > 0;) {
    for (const id of new Set(events.flatMap(({ annotation }) => annotation?.id ?? []))) {
      await pushOne(link, id, cursors.since).catch((error: unknown) => {
        // An annotation that the server rejects permanently is skipped, so that it does not block the others.
        if (!isError(error, 'invalid', 'conflict', 'too-large')) throw error
        link.warn(`Annotation ${id} stays here. ${messageOf(error)}`)
      })
    }
    cursors.pushed = events.at(-1)?.seq ?? cursors.pushed
    await store.setSetting('remote', cursors)
  }
}

async function pull(link: Link, cursors: Cursors): Promise<void> {
  const { store } = link.project
  for (let end = Infinity; cursors.pulled < end;) {
    const { project, seq, lastSeq, times, annotations, erased } = validate(
      pulledSchema,
      await (await link.send(`/changes?after=${cursors.pulled}`)).json(),
    )
    for (const given of annotations) {
      const { data: theirs, error } = copySchema.safeParse(given)
      if (theirs) await takeIn(link, theirs)
      else link.warn(`The team's annotation ${given.id} is left out (${describeProblem(error)}).`)
    }
    for (const id of erased)
      if (await store.getMirror(id)) await eraseMatching(link.project, { id })
    // If the server's log was restored from a backup, it is read again from the start.
    const isRestored = cursors.pulled > 0 && times.after !== cursors.pulledAt
    const next = isRestored ? { pulled: 0, pulledAt: null } : { pulled: seq, pulledAt: times.seq }
    if (next.pulled !== cursors.pulled || !cursors.project)
      await store.setSetting('remote', Object.assign(cursors, next, { project }))
    end = lastSeq
  }
}

export async function exchange(link: Link): Promise<void> {
  const [cursors, project] = [await cursorsOf(link), link.teamProject()]
  if (cursors.project && cursors.project !== project)
    throw new PinloopError(
      'conflict',
      `This checkout has the feedback of the project "${cursors.project}", and the token is for "${project}". Give a token of that project with: pinloop login`,
    )
  await push(link, cursors)
  await pull(link, cursors)
}
