/** One recording while it is made, on the web or in React Native. */
import { LIMITS } from '../../model/limits.ts'
import type { Marker, Piece } from '../../model/recording/recording.ts'
import { createResampler, SAMPLES_PER_MS } from '../../model/recording/sound.ts'

const PIECE_SAMPLES = 1000 * SAMPLES_PER_MS
/** A microphone that was silent for longer leaves a gap, so that speech stays in step with clicks. */
const SLACK_SAMPLES = 300 * SAMPLES_PER_MS

/** What it takes to go on after a reload. */
export type TakeState = { id: string; startedAt: number; markers: number }

/** `endedAt` is when the block's last sample was heard, in milliseconds since 1970. */
export type Hear = (block: Float32Array, rate: number, endedAt: number) => void

export type Subject = Omit<Marker, 'number' | 'at'>

export type Take = {
  state: TakeState
  elapsed: () => number
  isFull: () => boolean
  hear: Hear
  /** Gives the marker's number. It is queued at once, since a click may unload the page, and again with `more`. */
  mark: (
    about: Subject,
    picture: Promise<string | null>,
    more?: Promise<Partial<Subject>>,
  ) => number
  add: (piece: Piece | Promise<Piece>) => void
  /** Queues the sound that is still held, and settles once every marker and picture is queued. */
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
    void (underWay = Promise.all([underWay, work.catch(() => undefined)]))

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
