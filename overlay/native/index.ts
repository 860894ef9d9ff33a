export { attachError, lifecycle, log, render, state } from './device/flight-recorder.ts'
export type { PinloopNativeProps } from './session/options.ts'
export { PinloopNative, usePinloopNative, type NativeControls } from './provider.tsx'
