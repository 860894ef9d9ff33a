/** Loads the optional React Native packages. Metro allows a missing package only if its `require` is inside `try`. */
import { debugError } from '../../../model/debug.ts'

declare const require: (name: string) => unknown

export type AsyncStorage = {
  getItem(key: string): Promise<string | null>
  setItem(key: string, value: string): Promise<void>
  removeItem(key: string): Promise<void>
  getAllKeys(): Promise<readonly string[]>
}

type ViewShot = {
  captureScreen(options: { format: 'jpg'; quality: number; result: 'data-uri' }): Promise<string>
}
type Shake = { addListener(listener: () => void): { remove(): void } }

type Sound = { buffer: { sampleRate: number; getChannelData(channel: number): Float32Array } }
type Started = { status?: string } | undefined
type Audio = {
  AudioRecorder: new () => {
    onAudioReady(
      options: { sampleRate: number; bufferLength: number; channelCount: number },
      listener: (sound: Sound) => void,
    ): unknown
    start(): Promise<Started> | Started
    clearOnAudioReady?(): void
    stop(): unknown
  }
  AudioManager: {
    requestRecordingPermissions(): Promise<string>
    setAudioSessionOptions(options: {
      iosCategory: string
      iosMode: string
      iosOptions: string[]
    }): unknown
    setAudioSessionActivity(isActive: boolean): Promise<unknown>
  }
}

export function loadAsyncStorage(): AsyncStorage | undefined {
  try {
    return (require('@react-native-async-storage/async-storage') as { default: AsyncStorage })
      .default
  } catch (error) {
    return debugError(error)
  }
}

export function loadViewShot(): ViewShot | undefined {
  try {
    return require('react-native-view-shot') as ViewShot
  } catch (error) {
    return debugError(error)
  }
}

export function loadShake(): Shake | undefined {
  try {
    return (require('react-native-shake') as { default: Shake }).default
  } catch (error) {
    return debugError(error)
  }
}

export function loadAudioApi(): Audio | undefined {
  try {
    return require('react-native-audio-api') as Audio
  } catch (error) {
    return debugError(error)
  }
}
