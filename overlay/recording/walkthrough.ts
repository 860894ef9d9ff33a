import { isError, messageOf } from '../../model/error.ts'
import type { Recording } from '../../model/recording/recording.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'
import { observable, type Observable } from '../observable.ts'
import { pageOf } from '../page/page-url.ts'
import type { Point } from '../page/geometry.ts'
import type { Parts } from '../state/parts.ts'
import { markClicks } from './click-markers.ts'
import { openMicrophone, type MicrophoneStatus } from './microphone.ts'
import { recordingClientOf } from './page-recording-client.ts'
import type { Corrections, RecordingClient } from './recording-client.ts'
import { recordTab } from './tab-video.ts'
import type { ActiveRecording } from './active-recording.ts'
import { removeUnfinished, listUnfinished, saveUnfinished } from './unfinished-recordings.ts'
import { recordingMessages } from './messages.ts'

const TICK_MS = 1000
/** If no page has added to a recording for this long, its tab is assumed to be closed. */
const ORPHAN_MS = 5000
/** A tab resumes its recording only within this time, so that the microphone never turns on unexpectedly later. */
const RESUME_MS = 60_000

export type RecordingStage = {
  name: 'recording'
  elapsed: number
  markers: number
  microphone: MicrophoneStatus | 'asking'
  isRecordingVideo: boolean
  /** The screen position of the last recorded click. */
  last: Point | null
}

/** The states of a walkthrough: idle → recording → finishing → (stuck, if that failed →) reviewing → idle. */
export type Stage =
  | { name: 'idle' | 'finishing' }
  | RecordingStage
  | { name: 'stuck'; id: string; problem: string }
  | { name: 'reviewing'; recording: Recording }

export type Walkthrough = Observable<Stage> & {
  toggle: () => Promise<void>
  /** Resumes this tab's recording after a reload, or opens an interrupted recording for review. */
  resume: () => void
  recordVideo: () => void
  review: (id: string) => Promise<void>
  send: (recording: Recording, corrections: Corrections) => Promise<void>
  remove: (id: string) => Promise<void>
  picture: RecordingClient['picture']
  /** Closes the review. The recording stays on the server, where `pinloop recordings` lists it. */
  close: (id: string) => void
}

/** Reads the `ticket` query parameter, also from the URL that was first loaded, since a router may have removed it. */
function ticketOf(page: Document): string | undefined {
  const firstLoaded = performance.getEntriesByType('navigation').map(({ name }) => name)
  return [page.URL, location.href, ...firstLoaded]
    .map((it) => new URLSearchParams(/\?([^#]*)/.exec(it)?.[1]).get('ticket') ?? undefined)
    .find(Boolean)
}

export function createWalkthrough(parts: Parts): Walkthrough {
  const { annotatedPage, picker, view, preferences, toast } = parts
  const recordings = recordingClientOf(parts)
  const stage = observable<Stage>({ name: 'idle' })
  let current:
    { active: ActiveRecording; controller: AbortController; video?: Promise<void> } | undefined

  function update(changes: Partial<RecordingStage>): void {
    const now = stage.get()
    if (now.name === 'recording') stage.set({ ...now, ...changes })
  }

  function startRecording(active: ActiveRecording): void {
    const controller = new AbortController()
    const { signal } = controller
    current = { active, controller }
    function tick(): void {
      saveUnfinished(active.state, Date.now())
      update({ elapsed: active.elapsed(), markers: active.state.markers })
      if (active.isFull()) void stop()
    }
    stage.set({
      name: 'recording',
      elapsed: 0,
      markers: 0,
      microphone: 'asking',
      isRecordingVideo: false,
      last: null,
    })
    // Keep the recording's id in sessionStorage only during a navigation, since new tabs copy their opener's storage.
    writeStorage('sessionStorage', 'recording', null)
    function leave(): void {
      writeStorage('sessionStorage', 'recording', active.state.id)
      void active.flush()
    }
    const timer = setInterval(tick, TICK_MS)
    signal.addEventListener('abort', () => clearInterval(timer))
    parts.signal.addEventListener('abort', () => controller.abort(), { signal })
    addEventListener('pagehide', leave, { signal })
    markClicks(parts, active, signal, (last) => (update({ last }), tick()))
    void openMicrophone(active.addAudio, signal).then(
      (microphone) => signal.aborted || update({ microphone }),
    )
    tick()
  }

  async function stop(): Promise<void> {
    if (!current) return
    const { active, controller, video } = current
    const { isRecordingVideo } = stage.get() as RecordingStage
    current = undefined
    stage.set({ name: 'finishing' })
    controller.abort()
    saveUnfinished(active.state, 0)
    if (isRecordingVideo) await video
    await active.flush()
    await review(active.state.id)
  }

  async function review(id: string): Promise<void> {
    stage.set({ name: 'finishing' })
    try {
      stage.set({ name: 'reviewing', recording: await recordings.finish(id) })
    } catch (error) {
      if (isError(error, 'not-found')) close(id)
      else stage.set({ name: 'stuck', id, problem: messageOf(error) })
    }
  }

  function close(id: string): void {
    removeUnfinished(id)
    writeStorage('sessionStorage', `review:${id}`, null)
    stage.set({ name: 'idle' })
    resume()
  }

  function resume(): void {
    if (stage.get().name !== 'idle' || parts.signal.aborted) return
    const [all, now] = [listUnfinished(), Date.now()]
    const ownId = readStorage('sessionStorage', 'recording')
    const own = all.find(({ id, seenAt }) => id === ownId && now - seenAt < RESUME_MS)
    const orphan = all.find(({ seenAt }) => now - seenAt > ORPHAN_MS)
    if (own) startRecording(recordings.resume(own))
    else if (orphan) void review(orphan.id)
    else if (all.length > 0) setTimeout(resume, TICK_MS)
  }

  return {
    ...stage,
    picture: recordings.picture,
    resume,
    review,
    close,
    async toggle() {
      const page = annotatedPage.document()
      if (current) return stop()
      if (!page || stage.get().name === 'finishing') return
      picker.stop()
      view.set({})
      startRecording(recordings.begin('walkthrough', pageOf(page), ticketOf(page)))
    },
    recordVideo() {
      if (current)
        current.video = recordTab(current.active, current.controller.signal, () =>
          update({ isRecordingVideo: true }),
        ).then(() => update({ isRecordingVideo: false }))
    },
    async send(recording, corrections) {
      const held = preferences.get().mode === 'batch'
      const { length } = await recordings.send(recording, corrections, held)
      toast({ kind: 'success', title: recordingMessages(preferences).made(length) })
      close(recording.id)
    },
    async remove(id) {
      await recordings.remove(id)
      close(id)
    },
  }
}
