import type { Fiber } from './fibers.ts'

/** Returns React's own record of where an element was created: a position in React 18, a stack trace in React 19. */
export function creationSiteOf({ _debugSource, _debugStack }: Fiber): {
  source: Fiber['_debugSource']
  stack: string | undefined
} {
  return { source: _debugSource, stack: _debugStack?.stack }
}
