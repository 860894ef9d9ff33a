/** A recording in progress, on the web or in React Native. Turns audio and clicks into pieces to upload. */
import { debugError } from '../../model/debug.ts'
import { LIMITS } from '../../model/limits.ts'
import type { Marker, RecordingPiece } from '../../model/recording/recording.ts'
import { createResampler, SAMPLES_PER_MS } from '../../model/recording/audio-format.ts'

const PIECE_SAMPLES = 1000 * SAMPLES_PER_MS
/** If audio arrives more than this late, the recording gets a gap, so that speech stays aligned with the clicks. */
const MAX_LAG_SAMPLES = 300 * SAMPLES_PER_MS

/** The state needed to resume a recording after a page reload. */
export type RecordingState = { id: string; startedAt: number; markers: number }

/** Receives a block of microphone audio. `endedAt` is the time of its last sample, in milliseconds since the epoch. */
export type AudioBlockHandler = (block: Float32Array, rate: number, endedAt: number) => void

export type MarkerSubject = Omit<Marker, 'number' | 'at'>

export type ActiveRecording = {
  state: RecordingState
  elapsed: () => number
  isFull: () => boolean
  addAudio: AudioBlockHandler
  /**
   * Adds a click marker and returns its number. The marker is queued immediately, since a click may unload the
   * page, and queued again when the details in `more` arrive.
   */
  mark: (
    about: MarkerSubject,
    picture: Promise<string | null>,
    more?: Promise<Partial<MarkerSubject>>,
  ) => number
  add: (piece: RecordingPiece | Promise<RecordingPiece>) => void
  /** Queues the buffered audio for upload, and resolves once every pending click and picture is queued too. */
  flush: () => Promise<void>
}

export function newRecordingState(): RecordingState {
  const now = new Date()
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString()
  const stamp = local.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')
  const suffix = Math.random().toString(36).slice(2, 6).padEnd(4, '0')
  return { id: `${stamp}-${suffix}`, startedAt: now.getTime(), markers: 0 }
}

export function toBase64(bytes: Uint8Array): string {
  let text = ''
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192))
  return btoa(text)
}

export function createActiveRecording(
  state: RecordingState,
  queue: (piece: RecordingPiece) => void,
): ActiveRecording {
  const elapsed = (): number => Math.max(0, Date.now() - state.startedAt)
  let resample: ReturnType<typeof createResampler> | undefined
  let buffered: number[] = []
  let start = -Infinity
  let pending: Promise<unknown> = Promise.resolve()
  const track = (work: Promise<unknown>): void =>
    void (pending = Promise.all([pending, work.catch(debugError)]))

  function queueAudio(): void {
    const bytes = new Uint8Array(Int16Array.from(buffered).buffer)
    if (buffered.length > 0) queue({ type: 'sound', sample: start, data: toBase64(bytes) })
    start += buffered.length
    buffered = []
  }

  return {
    state,
    elapsed,
    isFull: () =>
      elapsed() >= LIMITS.recordingMinutes * 60_000 - 2000 ||
      state.markers >= LIMITS.markersPerRecording,
    addAudio(block, rate, endedAt) {
      const samples = (resample ??= createResampler(rate))(block)
      const dueEnd = Math.round((endedAt - state.startedAt) * SAMPLES_PER_MS)
      const due = Math.max(0, dueEnd - samples.length)
      if (due > start + buffered.length + MAX_LAG_SAMPLES) {
        queueAudio()
        start = due
      }
      buffered = buffered.concat(samples)
      if (buffered.length >= PIECE_SAMPLES) queueAudio()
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
    async flush() {
      queueAudio()
      await pending
    },
  }
}
