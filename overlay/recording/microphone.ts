import { debugError } from '../../model/debug.ts'
import { MOUNT_PATH } from '../../model/routes.ts'
import type { AudioBlockHandler } from './active-recording.ts'

/** `insecure` means that the browser offers no microphone, because the page lacks HTTPS. */
export type MicrophoneStatus = 'on' | 'refused' | 'insecure'

async function createCaptureNode(context: AudioContext, onAudio: AudioBlockHandler) {
  try {
    await context.audioWorklet.addModule(`${location.origin}${MOUNT_PATH}/microphone.js`)
    const node = new AudioWorkletNode(context, 'pinloop')
    node.port.onmessage = ({ data: [block, at] }: MessageEvent<[Float32Array, number]>) =>
      onAudio(block, context.sampleRate, at)
    return node
  } catch (error) {
    debugError(error)
    // The audio worklet cannot load if the server is down or the page's CSP forbids it, so use the older API.
    /* oxlint-disable typescript/no-deprecated */
    const node = context.createScriptProcessor(8192, 1, 1)
    node.onaudioprocess = ({ inputBuffer }) =>
      onAudio(inputBuffer.getChannelData(0), context.sampleRate, Date.now())
    /* oxlint-enable typescript/no-deprecated */
    return node
  }
}

/** Opens the microphone and passes its audio blocks to the listener until the signal aborts. */
export async function openMicrophone(
  onAudio: AudioBlockHandler,
  signal: AbortSignal,
): Promise<MicrophoneStatus> {
  if (!isSecureContext) return 'insecure'
  const stream = await navigator.mediaDevices
    ?.getUserMedia({ audio: { channelCount: 1 } })
    .catch(debugError)
  if (!stream) return 'refused'
  const context = new AudioContext()
  const untilAborted: AudioBlockHandler = (...audio) => signal.aborted || onAudio(...audio)
  const listener = await createCaptureNode(context, untilAborted)
  context.createMediaStreamSource(stream).connect(listener).connect(context.destination)
  void context.resume()
  const close = (): void => {
    for (const track of stream.getTracks()) track.stop()
    void context.close()
  }
  if (signal.aborted) close()
  else signal.addEventListener('abort', close)
  return 'on'
}
