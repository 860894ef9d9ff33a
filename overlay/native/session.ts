import type { Page } from '../../model/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Recording } from '../../model/recording/recording.ts'
import { observable, type Observable } from '../observable.ts'
import { createStudio, type Correction, type Studio } from '../recording/studio.ts'
import type { Subject, Take } from '../recording/take.ts'
import type { Fiber } from '../source/react-internals/fibers.ts'
import { randomId } from '../sync/client.ts'
import { captureScreen, describeDevice, openMicrophone } from './devices.ts'
import { recorder } from './flight.ts'
import { inspectFiber } from './inspect.ts'
import { createLink, type Link } from './link.ts'
import { isStranger, type Mode, type PinloopNativeProps } from './options.ts'
import { shelf } from './storage.ts'

export type Stage =
  | { name: 'closed' | 'picking' | 'notes' | 'connection' | 'finishing' }
  | {
      name: 'writing'
      subject: Subject
      picture: string | null
      note: string
      isDictating: boolean
    }
  | { name: 'recording'; markers: number; hasSound: boolean }
  | { name: 'reviewing'; recording: Recording }

type State = { stage: Stage; mode: Mode; problem: string | null }

/**
 * The state and actions of the React Native UI. An action that fails puts its message in `problem` and does not
 * throw.
 */
export type Session = Observable<State> & {
  link: Link
  studio: Studio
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
  sendRecording: (recording: Recording, corrections: Record<string, Correction>) => Promise<void>
  attempt: (work: () => Promise<unknown>) => Promise<void>
}

export function createSession(props: () => PinloopNativeProps): Session {
  const link = createLink(props)
  const state = observable<State>({
    stage: { name: 'closed' },
    mode: (!isStranger(props()) && props().mode) || 'live',
    problem: null,
  })
  const update = (changes: Partial<State>): void => state.set({ ...state.get(), ...changes })
  const enter = (stage: Stage): void => update({ stage })
  const studio = createStudio(link.client, shelf('pieces'), (_, { message }) =>
    update({ problem: message }),
  )
  const pageNow = (): Page => ({ domain: '', path: props().screen || '/' })
  const picture = async (): Promise<string | null> =>
    props().screenshots === false ? null : captureScreen()
  let rolling: { take: Take; close: (() => void) | undefined } | undefined
  let clientId = randomId()

  async function attempt(work: () => Promise<unknown>): Promise<void> {
    update({ problem: null })
    await work().catch((error: unknown) => update({ problem: messageOf(error) }))
  }

  function edit(changes: Partial<Extract<Stage, { name: 'writing' }>>): void {
    const { stage } = state.get()
    if (stage.name === 'writing') enter({ ...stage, ...changes })
  }

  async function subjectOf(fiber: Fiber | undefined): Promise<Subject> {
    const place = { page: pageNow(), context: describeDevice() }
    const [targets, recent] = await Promise.all([
      Promise.all(fiber ? [inspectFiber(fiber)] : []),
      recorder.recent(),
    ])
    return { ...place, targets, recent }
  }

  /** Opens the microphone for a recording, and returns whether that succeeded. */
  async function roll(take: Take): Promise<boolean> {
    const mine = (rolling = { take, close: undefined as (() => void) | undefined })
    mine.close = await openMicrophone(take.hear).catch(debugError)
    if (rolling !== mine) mine.close?.()
    return Boolean(mine.close)
  }

  function halt(): Take | undefined {
    const take = rolling?.take
    rolling?.close?.()
    rolling = undefined
    return take
  }

  /** Stops any recording in progress. An unfinished dictation is deleted, and a walkthrough is saved. */
  function abandon(): void {
    const [take, { stage }] = [halt(), state.get()]
    void take
      ?.settle()
      .then(() => (stage.name === 'writing' ? studio.remove(take.state.id) : undefined))
      .catch(debugError)
  }

  async function finish(take: Take): Promise<Recording> {
    await take.settle()
    return studio.finish(take.state.id).catch((error: unknown) => {
      throw new PinloopError(
        'failed',
        `${messageOf(error)} The recording is queued, for: pinloop transcribe --send`,
      )
    })
  }

  async function save(): Promise<void> {
    const { stage, mode } = state.get()
    if (stage.name !== 'writing' || !stage.note.trim()) return
    const kind = {
      gesture: null,
      category: null,
      artifact: 'code',
      held: mode === 'batch',
    } as const
    await link.outbox.send(
      { ...stage.subject, ...kind, clientId, note: stage.note.trim() },
      Promise.resolve(stage.picture),
    )
    clientId = randomId()
    abandon()
    enter({ name: 'closed' })
  }

  async function dictate(): Promise<void> {
    const { stage, mode } = state.get()
    if (stage.name !== 'writing') return
    const spoken = halt()
    edit({ isDictating: !spoken })
    if (!spoken) {
      const take = studio.begin('note', stage.subject.page)
      take.mark(stage.subject, Promise.resolve(stage.picture))
      if (await roll(take)) return
      abandon()
      edit({ isDictating: false })
      throw new PinloopError('not-ready', 'The microphone was refused.')
    }
    const { id, problem, proposals } = await finish(spoken)
    const now = state.get().stage
    if (now.name !== 'writing' || now.subject !== stage.subject) return studio.remove(id)
    if (problem)
      throw new PinloopError(
        'not-ready',
        `${problem} The sound is kept for: pinloop transcribe --send`,
      )
    edit({ note: `${now.note} ${proposals[0]?.note ?? ''}`.trim() })
    if (mode === 'live') await save()
    await studio.remove(id)
  }

  return {
    ...state,
    link,
    studio,
    attempt,
    setMode: (mode) => update({ mode }),
    type: (note) => edit({ note }),
    save: () => attempt(save),
    dictate: () => attempt(dictate),
    show(name) {
      abandon()
      update({ stage: { name }, problem: null })
      if (name !== 'closed') void link.refresh()
    },
    async open() {
      const { stage, mode } = state.get()
      if (!/^(closed|notes|connection)$/.test(stage.name)) return
      if (mode !== 'narrated') return update({ stage: { name: 'picking' }, problem: null })
      update({ stage: { name: 'recording', markers: 0, hasSound: false }, problem: null })
      const take = studio.begin('walkthrough', pageNow(), props().ticket)
      if ((await roll(take)) && rolling?.take === take)
        enter({ name: 'recording', markers: take.state.markers, hasSound: true })
    },
    touch: (fiber) =>
      attempt(async () => {
        const { stage } = state.get()
        if (stage.name === 'recording' && rolling && !rolling.take.isFull())
          enter({
            ...stage,
            markers: rolling.take.mark(
              { page: pageNow(), context: describeDevice(), targets: [] },
              picture(),
              subjectOf(fiber),
            ),
          })
        if (stage.name !== 'picking') return
        const [subject, image] = await Promise.all([subjectOf(fiber), picture()])
        if (state.get().stage === stage)
          enter({ name: 'writing', subject, picture: image, note: '', isDictating: false })
      }),
    stop: () =>
      attempt(async () => {
        const take = halt()
        if (!take) return
        enter({ name: 'finishing' })
        try {
          enter({ name: 'reviewing', recording: await finish(take) })
        } catch (error) {
          enter({ name: 'notes' })
          throw error
        }
      }),
    sendRecording: (recording, corrections) =>
      attempt(async () => {
        await studio.send(recording, corrections, false)
        enter({ name: 'notes' })
        await link.refresh()
      }),
  }
}
