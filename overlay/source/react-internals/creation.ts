import type { Fiber } from './fibers.ts'

/** React's own record of where an element was made: a position in React 18, a stack trace in 19. */
export function creationOf({ _debugSource, _debugStack }: Fiber): {
  source: Fiber['_debugSource']
  stack: string | undefined
} {
  return { source: _debugSource, stack: _debugStack?.stack }
}
