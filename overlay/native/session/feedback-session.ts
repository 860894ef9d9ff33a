import type { Page } from '../../../model/annotations/annotation.ts'
import { debugError } from '../../../model/debug.ts'
import { messageOf, PinloopError } from '../../../model/error.ts'
import type { Recording } from '../../../model/recording/recording.ts'
import { observable, type Observable } from '../../observable.ts'
import {
  createRecordingClient,
  type Corrections,
  type RecordingClient,
} from '../../recording/recording-client.ts'
import type { MarkerSubject, ActiveRecording } from '../../recording/active-recording.ts'
import type { Fiber } from '../../source/react-internals/fibers.ts'
import { randomId } from '../../sync/client.ts'
import { captureScreen, describeDevice, openMicrophone } from '../device/screen-and-microphone.ts'
import { recorder } from '../device/flight-recorder.ts'
import { inspectFiber } from '../device/inspect-fiber.ts'
import { createServerLink, type ServerLink } from './server-link.ts'
import { isSubmitOnly, type Mode, type PinloopNativeProps } from './options.ts'
import { openKeyValueStore } from '../device/storage.ts'

export type Stage =
  | { name: 'closed' | 'picking' | 'notes' | 'connection' | 'finishing' }
  | {
      name: 'writing'
      subject: MarkerSubject
      picture: string | null
      note: string
      isDictating: boolean
    }
  | { name: 'recording'; markers: number; hasSound: boolean }
  | { name: 'reviewing'; recording: Recording }

type State = { stage: Stage; mode: Mode; problem: string | null }

/** The React Native UI's state and actions. An action that fails does not throw: it puts its message in `problem`. */
export type FeedbackSession = Observable<State> & {
  link: ServerLink
  recordings: RecordingClient
  show: (name: 'closed' | 'notes' | 'connection') => void
  /** Starts picking an element or, in narrated mode, recording a walkthrough. */
  open: () => Promise<void>
  setMode: (mode: Mode) => void
  /** Handles a tap on the element with this fiber. Without a fiber, the note is about the whole screen. */
  touch: (fiber?: Fiber) => Promise<void>
  type: (note: string) => void
  save: () => Promise<void>
  dictate: () => Promise<void>
  stop: () => Promise<void>
  sendRecording: (recording: Recording, corrections: Corrections) => Promise<void>
  attempt: (work: () => Promise<unknown>) => Promise<void>
}

export function createFeedbackSession(props: () => PinloopNativeProps): FeedbackSession {
  const link = createServerLink(props)
  const state = observable<State>({
    stage: { name: 'closed' },
    mode: (!isSubmitOnly(props()) && props().mode) || 'live',
    problem: null,
  })
  const update = (changes: Partial<State>): void => state.set({ ...state.get(), ...changes })
  const enter = (stage: Stage): void => update({ stage })
  const recordings = createRecordingClient(
    link.client,
    openKeyValueStore('pieces'),
    (_, { message }) => update({ problem: message }),
  )
  const currentPage = (): Page => ({ domain: '', path: props().screen || '/' })
  const picture = async (): Promise<string | null> =>
    props().screenshots === false ? null : captureScreen()
  let microphone: { active: ActiveRecording; close: (() => void) | undefined } | undefined
  let clientId = randomId()

  async function attempt(work: () => Promise<unknown>): Promise<void> {
    update({ problem: null })
    await work().catch((error: unknown) => update({ problem: messageOf(error) }))
  }

  function edit(changes: Partial<Extract<Stage, { name: 'writing' }>>): void {
    const { stage } = state.get()
    if (stage.name === 'writing') enter({ ...stage, ...changes })
  }

  async function subjectOf(fiber: Fiber | undefined): Promise<MarkerSubject> {
    const place = { page: currentPage(), context: describeDevice() }
    const [targets, recent] = await Promise.all([
      Promise.all(fiber ? [inspectFiber(fiber)] : []),
      recorder.recent(),
    ])
    return { ...place, targets, recent }
  }

  /** Opens the microphone for a recording, and returns whether that succeeded. */
  async function startMicrophone(active: ActiveRecording): Promise<boolean> {
    const mine = (microphone = { active, close: undefined as (() => void) | undefined })
    mine.close = await openMicrophone(active.addAudio).catch(debugError)
    if (microphone !== mine) mine.close?.()
    return Boolean(mine.close)
  }

  function stopMicrophone(): ActiveRecording | undefined {
    const active = microphone?.active
    microphone?.close?.()
    microphone = undefined
    return active
  }

  /** Stops any recording in progress. An unfinished dictation is deleted, and a walkthrough is saved. */
  function abandonRecording(): void {
    const [active, { stage }] = [stopMicrophone(), state.get()]
    void active
      ?.flush()
      .then(() => (stage.name === 'writing' ? recordings.remove(active.state.id) : undefined))
      .catch(debugError)
  }

  async function finish(active: ActiveRecording): Promise<Recording> {
    await active.flush()
    return recordings.finish(active.state.id).catch((error: unknown) => {
      const advice = 'The recording is queued, for: pinloop transcribe --send'
      throw new PinloopError('failed', `${messageOf(error)} ${advice}`)
    })
  }

  async function save(): Promise<void> {
    const { stage, mode } = state.get()
    if (stage.name !== 'writing' || !stage.note.trim()) return
    const kind = { gesture: null, category: null, artifact: 'code' } as const
    const submission = { ...stage.subject, ...kind, held: mode === 'batch', clientId }
    await link.outbox.send(
      { ...submission, note: stage.note.trim() },
      Promise.resolve(stage.picture),
    )
    clientId = randomId()
    abandonRecording()
    enter({ name: 'closed' })
  }

  async function dictate(): Promise<void> {
    const { stage, mode } = state.get()
    if (stage.name !== 'writing') return
    const spoken = stopMicrophone()
    edit({ isDictating: !spoken })
    if (!spoken) {
      const active = recordings.begin('note', stage.subject.page)
      active.mark(stage.subject, Promise.resolve(stage.picture))
      if (await startMicrophone(active)) return
      abandonRecording()
      edit({ isDictating: false })
      throw new PinloopError('not-ready', 'The microphone was refused.')
    }
    const { id, problem, proposals } = await finish(spoken)
    const now = state.get().stage
    if (now.name !== 'writing' || now.subject !== stage.subject) return recordings.remove(id)
    const advice = 'The sound is kept for: pinloop transcribe --send'
    if (problem) throw new PinloopError('not-ready', `${problem} ${advice}`)
    edit({ note: `${now.note} ${proposals[0]?.note ?? ''}`.trim() })
    if (mode === 'live') await save()
    await recordings.remove(id)
  }

  return {
    ...state,
    link,
    recordings,
    attempt,
    setMode: (mode) => update({ mode }),
    type: (note) => edit({ note }),
    save: () => attempt(save),
    dictate: () => attempt(dictate),
    show(name) {
      abandonRecording()
      update({ stage: { name }, problem: null })
      if (name !== 'closed') void link.refresh()
    },
    async open() {
      const { stage, mode } = state.get()
      if (!/^(closed|notes|connection)$/.test(stage.name)) return
      if (mode !== 'narrated') return update({ stage: { name: 'picking' }, problem: null })
      update({ stage: { name: 'recording', markers: 0, hasSound: false }, problem: null })
      const active = recordings.begin('walkthrough', currentPage(), props().ticket)
      if ((await startMicrophone(active)) && microphone?.active === active)
        enter({ name: 'recording', markers: active.state.markers, hasSound: true })
    },
    touch: (fiber) =>
      attempt(async () => {
        const { stage } = state.get()
        if (stage.name === 'recording' && microphone && !microphone.active.isFull()) {
          const place = { page: currentPage(), context: describeDevice(), targets: [] }
          enter({ ...stage, markers: microphone.active.mark(place, picture(), subjectOf(fiber)) })
        }
        if (stage.name !== 'picking') return
        const [subject, image] = await Promise.all([subjectOf(fiber), picture()])
        if (state.get().stage === stage)
          enter({ name: 'writing', subject, picture: image, note: '', isDictating: false })
      }),
    stop: () =>
      attempt(async () => {
        const active = stopMicrophone()
        if (!active) return
        enter({ name: 'finishing' })
        try {
          enter({ name: 'reviewing', recording: await finish(active) })
        } catch (error) {
          enter({ name: 'notes' })
          throw error
        }
      }),
    sendRecording: (recording, corrections) =>
      attempt(async () => {
        await recordings.send(recording, corrections, false)
        enter({ name: 'notes' })
        await link.refresh()
      }),
  }
}
