import { Dimensions, Appearance, PixelRatio, Platform } from 'react-native'
import type { BrowserContext } from '../../../model/annotations/annotation.ts'
import { debugError } from '../../../model/debug.ts'
import type { AudioBlockHandler } from '../../recording/active-recording.ts'
import { loadAudioApi, loadViewShot } from './optional-packages.ts'

const SAMPLE_RATE = 16_000

export function describeDevice(): BrowserContext {
  const { width, height } = Dimensions.get('window')
  return {
    viewport: { width, height },
    pixelRatio: PixelRatio.get(),
    scroll: { x: 0, y: 0 },
    colorScheme: Appearance.getColorScheme() === 'dark' ? 'dark' : 'light',
    browser: `React Native on ${Platform.OS} ${Platform.Version ?? ''}`.trim(),
  }
}

/** Returns a screenshot as a data URL, or null if react-native-view-shot is missing or fails. */
export async function captureScreen(): Promise<string | null> {
  try {
    const options = { format: 'jpg', quality: 0.7, result: 'data-uri' } as const
    const url = await loadViewShot()?.captureScreen(options)
    return url?.replace(/\s/g, '') ?? null
  } catch (error) {
    debugError(error)
    return null
  }
}

/** Records audio. Returns a stop function, or undefined if the audio package or permission is missing, or it fails. */
export async function openMicrophone(
  onAudio: AudioBlockHandler,
): Promise<(() => void) | undefined> {
  const { AudioManager: manager, AudioRecorder } = loadAudioApi() ?? {}
  if (!manager || !AudioRecorder || (await manager.requestRecordingPermissions()) !== 'Granted')
    return undefined
  manager.setAudioSessionOptions({
    iosCategory: 'playAndRecord',
    iosMode: 'default',
    iosOptions: ['defaultToSpeaker'],
  })
  await manager.setAudioSessionActivity(true)
  const recorder = new AudioRecorder()
  // Audio blocks are timed by counting samples, not by the clock, since a busy app receives them late.
  let endedAt: number | undefined
  recorder.onAudioReady(
    { sampleRate: SAMPLE_RATE, bufferLength: SAMPLE_RATE / 10, channelCount: 1 },
    ({ buffer }) => {
      const block = buffer.getChannelData(0)
      endedAt = endedAt ? endedAt + (block.length / buffer.sampleRate) * 1000 : Date.now()
      onAudio(block, buffer.sampleRate, endedAt)
    },
  )
  function close(): void {
    recorder.stop()
    recorder.clearOnAudioReady?.()
    manager?.setAudioSessionActivity(false).catch(debugError)
  }
  if ((await recorder.start())?.status !== 'error') return close
  close()
  return undefined
}
