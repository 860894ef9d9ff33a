export { attachError, lifecycle, log, render, state } from './flight-recorder.ts'
export type { PinloopNativeProps } from './options.ts'
export { PinloopNative, usePinloopNative, type NativeControls } from './provider.tsx'
