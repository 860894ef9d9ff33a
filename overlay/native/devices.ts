import { Dimensions, Appearance, PixelRatio, Platform } from 'react-native'
import type { BrowserContext } from '../../model/annotation.ts'
import type { Hear } from '../recording/take.ts'
import { audio, viewShot } from './peers.ts'

const RATE = 16_000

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

/** A data URL, or null with no package for it. */
export async function captureScreen(): Promise<string | null> {
  try {
    return (
      (
        await viewShot()?.captureScreen({ format: 'jpg', quality: 0.7, result: 'data-uri' })
      )?.replace(/\s/g, '') ?? null
    )
  } catch {
    return null
  }
}

/** Gives a function that closes it, or nothing where there is no package for it or it was refused. */
export async function openMicrophone(hear: Hear): Promise<(() => void) | undefined> {
  const { AudioManager: manager, AudioRecorder } = audio() ?? {}
  if (!manager || !AudioRecorder || (await manager.requestRecordingPermissions()) !== 'Granted')
    return undefined
  manager.setAudioSessionOptions({
    iosCategory: 'playAndRecord',
    iosMode: 'default',
    iosOptions: ['defaultToSpeaker'],
  })
  await manager.setAudioSessionActivity(true)
  const recorder = new AudioRecorder()
  // Blocks are timed by their samples, since a busy app gets them late.
  let heardUntil: number | undefined
  recorder.onAudioReady(
    { sampleRate: RATE, bufferLength: RATE / 10, channelCount: 1 },
    ({ buffer }) => {
      const block = buffer.getChannelData(0)
      heardUntil = heardUntil ? heardUntil + (block.length / buffer.sampleRate) * 1000 : Date.now()
      hear(block, buffer.sampleRate, heardUntil)
    },
  )
  function close(): void {
    recorder.stop()
    recorder.clearOnAudioReady?.()
    manager?.setAudioSessionActivity(false).catch(() => undefined)
  }
  if ((await recorder.start())?.status !== 'error') return close
  close()
  return undefined
}
