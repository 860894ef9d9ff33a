import type { Fiber } from './fibers.ts'

/** React Native's events name the fiber of the innermost view that was touched. */
export const touchedFiber = (event: object): Fiber | undefined =>
  (event as { _targetInst?: Fiber | null })._targetInst ?? undefined
