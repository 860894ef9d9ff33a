/** A recording in progress, on the web or in React Native. Turns audio and clicks into pieces to upload. */
import { debugError } from '../../model/debug.ts'
import { LIMITS } from '../../model/limits.ts'
import type { Marker, Piece } from '../../model/recording/recording.ts'
import { createResampler, SAMPLES_PER_MS } from '../../model/recording/sound.ts'

const PIECE_SAMPLES = 1000 * SAMPLES_PER_MS
/** If audio arrives more than this late, the recording gets a gap, so that speech stays aligned with the clicks. */
const SLACK_SAMPLES = 300 * SAMPLES_PER_MS

/** The state needed to resume a recording after a page reload. */
export type TakeState = { id: string; startedAt: number; markers: number }

/** Receives a block of microphone audio. `endedAt` is the time of its last sample, in milliseconds since the epoch. */
export type Hear = (block: Float32Array, rate: number, endedAt: number) => void

export type Subject = Omit<Marker, 'number' | 'at'>

export type Take = {
  state: TakeState
  elapsed: () => number
  isFull: () => boolean
  hear: Hear
  /**
   * Adds a click marker and returns its number. The marker is queued immediately, since a click may unload the
   * page, and queued again when the details in `more` arrive.
   */
  mark: (
    about: Subject,
    picture: Promise<string | null>,
    more?: Promise<Partial<Subject>>,
  ) => number
  add: (piece: Piece | Promise<Piece>) => void
  /** Queues the buffered audio, and resolves once every pending marker and picture is queued too. */
  settle: () => Promise<void>
}

export function newTakeState(): TakeState {
  const now = new Date()
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString()
  const stamp = local.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')
  return {
    id: `${stamp}-${Math.random().toString(36).slice(2, 6).padEnd(4, '0')}`,
    startedAt: now.getTime(),
    markers: 0,
  }
}

export function toBase64(bytes: Uint8Array): string {
  let text = ''
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192))
  return btoa(text)
}

export function createTake(state: TakeState, queue: (piece: Piece) => void): Take {
  const elapsed = (): number => Math.max(0, Date.now() - state.startedAt)
  let resample: ReturnType<typeof createResampler> | undefined
  let held: number[] = []
  let start = -Infinity
  let underWay: Promise<unknown> = Promise.resolve()
  const track = (work: Promise<unknown>): void =>
    void (underWay = Promise.all([underWay, work.catch(debugError)]))

  function release(): void {
    if (held.length > 0)
      queue({
        type: 'sound',
        sample: start,
        data: toBase64(new Uint8Array(Int16Array.from(held).buffer)),
      })
    start += held.length
    held = []
  }

  return {
    state,
    elapsed,
    isFull: () =>
      elapsed() >= LIMITS.recordingMinutes * 60_000 - 2000 ||
      state.markers >= LIMITS.markersPerRecording,
    hear(block, rate, endedAt) {
      const samples = (resample ??= createResampler(rate))(block)
      const due = Math.max(
        0,
        Math.round((endedAt - state.startedAt) * SAMPLES_PER_MS) - samples.length,
      )
      if (due > start + held.length + SLACK_SAMPLES) {
        release()
        start = due
      }
      held = held.concat(samples)
      if (held.length >= PIECE_SAMPLES) release()
    },
    mark(about, picture, more) {
      const marker = { ...about, number: (state.markers += 1), at: elapsed() }
      const { number } = marker
      queue({ type: 'marker', marker })
      if (more) track(more.then((it) => queue({ type: 'marker', marker: { ...marker, ...it } })))
      track(picture.then((data) => data && queue({ type: 'image', number, data })))
      return number
    },
    add: (piece) => track(Promise.resolve(piece).then(queue)),
    async settle() {
      release()
      await underWay
    },
  }
}
