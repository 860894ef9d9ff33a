import { isError, messageOf } from '../../model/error.ts'
import type { Recording } from '../../model/recording/recording.ts'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'
import { observable, type Observable } from '../observable.ts'
import { pageOf } from '../page/address.ts'
import type { Point } from '../page/geometry.ts'
import type { Parts } from '../parts.ts'
import { markClicks } from './clicks.ts'
import { openMicrophone, type Hearing } from './microphone.ts'
import { studioOf } from './page-studio.ts'
import type { Correction, Studio } from './studio.ts'
import { filmTab } from './tab-video.ts'
import type { Take } from './take.ts'
import { forget, listUnfinished, remember } from './unfinished.ts'
import { wordsIn } from './words.ts'

const TICK_MS = 1000
/** If no page has added to a recording for this long, its tab is assumed to be closed. */
const ORPHAN_MS = 5000
/** A tab resumes its recording only within this time, so that the microphone never turns on unexpectedly later. */
const RESUME_MS = 60_000

export type Rolling = {
  name: 'recording'
  elapsed: number
  markers: number
  hearing: Hearing | 'asking'
  isFilming: boolean
  /** The screen position of the last recorded click. */
  last: Point | null
}

/** The states of a walkthrough: idle → recording → finishing → (stuck, if that failed →) reviewing → idle. */
export type Stage =
  | { name: 'idle' | 'finishing' }
  | Rolling
  | { name: 'stuck'; id: string; problem: string }
  | { name: 'reviewing'; recording: Recording }

export type Walkthrough = Observable<Stage> & {
  toggle: () => Promise<void>
  /** Resumes this tab's recording after a reload, or opens an interrupted recording for review. */
  takeUp: () => void
  film: () => void
  review: (id: string) => Promise<void>
  send: (recording: Recording, corrections: Record<string, Correction>) => Promise<void>
  remove: (id: string) => Promise<void>
  picture: Studio['picture']
  /** Closes the review. The recording stays on the server, where `pinloop recordings` lists it. */
  close: (id: string) => void
}

/**
 * Reads the `ticket` query parameter. Also checks the URL that was first loaded, since a router may have removed
 * it.
 */
function ticketOf(shown: Document): string | undefined {
  const addresses = [
    shown.URL,
    location.href,
    ...performance.getEntriesByType('navigation').map(({ name }) => name),
  ]
  return addresses
    .map((it) => new URLSearchParams(/\?([^#]*)/.exec(it)?.[1]).get('ticket') ?? undefined)
    .find(Boolean)
}

export function createWalkthrough(parts: Parts): Walkthrough {
  const { surface, picker, view, preferences, toast } = parts
  const studio = studioOf(parts)
  const stage = observable<Stage>({ name: 'idle' })
  let current: { take: Take; stopping: AbortController; filming?: Promise<void> } | undefined

  function update(changes: Partial<Rolling>): void {
    const now = stage.get()
    if (now.name === 'recording') stage.set({ ...now, ...changes })
  }

  function roll(take: Take): void {
    const stopping = new AbortController()
    const { signal } = stopping
    current = { take, stopping }
    function tick(): void {
      remember(take.state, Date.now())
      update({ elapsed: take.elapsed(), markers: take.state.markers })
      if (take.isFull()) void stop()
    }
    stage.set({
      name: 'recording',
      elapsed: 0,
      markers: 0,
      hearing: 'asking',
      isFilming: false,
      last: null,
    })
    // The recording's id is in sessionStorage only during a navigation, since tabs opened from this one copy that
    // storage.
    keep('sessionStorage', 'recording', null)
    function leave(): void {
      keep('sessionStorage', 'recording', take.state.id)
      void take.settle()
    }
    const timer = setInterval(tick, TICK_MS)
    signal.addEventListener('abort', () => clearInterval(timer))
    parts.signal.addEventListener('abort', () => stopping.abort(), { signal })
    addEventListener('pagehide', leave, { signal })
    markClicks(parts, take, signal, (_, last) => (update({ last }), tick()))
    void openMicrophone(take.hear, signal).then((hearing) => signal.aborted || update({ hearing }))
    tick()
  }

  async function stop(): Promise<void> {
    if (!current) return
    const { take, stopping, filming } = current
    const { isFilming } = stage.get() as Rolling
    current = undefined
    stage.set({ name: 'finishing' })
    stopping.abort()
    remember(take.state, 0)
    if (isFilming) await filming
    await take.settle()
    await review(take.state.id)
  }

  async function review(id: string): Promise<void> {
    stage.set({ name: 'finishing' })
    try {
      stage.set({ name: 'reviewing', recording: await studio.finish(id) })
    } catch (error) {
      if (isError(error, 'not-found')) close(id)
      else stage.set({ name: 'stuck', id, problem: messageOf(error) })
    }
  }

  function close(id: string): void {
    forget(id)
    keep('sessionStorage', `review:${id}`, null)
    stage.set({ name: 'idle' })
    takeUp()
  }

  function takeUp(): void {
    if (stage.get().name !== 'idle' || parts.signal.aborted) return
    const [all, now] = [listUnfinished(), Date.now()]
    const own = all.find(
      ({ id, seenAt }) => id === recall('sessionStorage', 'recording') && now - seenAt < RESUME_MS,
    )
    const orphan = all.find(({ seenAt }) => now - seenAt > ORPHAN_MS)
    if (own) roll(studio.resume(own))
    else if (orphan) void review(orphan.id)
    else if (all.length > 0) setTimeout(takeUp, TICK_MS)
  }

  return {
    ...stage,
    picture: studio.picture,
    takeUp,
    review,
    close,
    async toggle() {
      const shown = surface.document()
      if (current) return stop()
      if (!shown || stage.get().name === 'finishing') return
      picker.stop()
      view.set({})
      roll(studio.begin('walkthrough', pageOf(shown), ticketOf(shown)))
    },
    film() {
      if (current)
        current.filming = filmTab(current.take, current.stopping.signal, () =>
          update({ isFilming: true }),
        ).then(() => update({ isFilming: false }))
    },
    async send(recording, corrections) {
      const { length } = await studio.send(
        recording,
        corrections,
        preferences.get().mode === 'batch',
      )
      toast({ kind: 'success', title: wordsIn(preferences).made(length) })
      close(recording.id)
    },
    async remove(id) {
      await studio.remove(id)
      close(id)
    },
  }
}
