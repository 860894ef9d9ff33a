import type { Fiber } from './fibers.ts'

/** Returns the fiber of the innermost touched view, which React Native stores on its touch events. */
export const touchedFiber = (event: object): Fiber | undefined =>
  (event as { _targetInst?: Fiber | null })._targetInst ?? undefined
