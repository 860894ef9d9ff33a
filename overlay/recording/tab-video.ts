import { debugError } from '../../model/debug.ts'
import { LIMITS } from '../../model/limits.ts'
import { toBase64, type ActiveRecording } from './active-recording.ts'

const BITS_PER_SECOND = 1_500_000
const PIECE_MS = 1000

export const canRecordTab = (): boolean => 'getDisplayMedia' in (navigator.mediaDevices ?? {})

/** Adds a video of the tab to a recording. Resolves when the signal aborts or the user stops sharing the tab. */
export async function recordTab(
  active: ActiveRecording,
  signal: AbortSignal,
  onStart: () => void,
): Promise<void> {
  const constraints = { video: { frameRate: 15 }, preferCurrentTab: true }
  const stream = await navigator.mediaDevices.getDisplayMedia(constraints).catch(debugError)
  if (!stream) return
  const format = MediaRecorder.isTypeSupported('video/webm') ? 'webm' : 'mp4'
  const recorder = new MediaRecorder(stream, {
    mimeType: `video/${format}`,
    videoBitsPerSecond: BITS_PER_SECOND,
  })
  const stop = (): void => {
    recorder.stop()
    for (const track of stream.getTracks()) track.stop()
  }
  const at = active.elapsed()
  let written = 0
  recorder.addEventListener('dataavailable', ({ data }) => {
    const byte = written
    written += data.size
    if (written > LIMITS.videoBytes) return stop()
    if (data.size === 0) return
    const encoding = data.arrayBuffer().then((it) => toBase64(new Uint8Array(it)))
    active.add(encoding.then((encoded) => ({ type: 'video', at, format, byte, data: encoded })))
  })
  const stopped = new Promise((resolve) => recorder.addEventListener('stop', resolve))
  recorder.start(PIECE_MS)
  if (signal.aborted) stop()
  signal.addEventListener('abort', stop)
  onStart()
  await stopped
}
