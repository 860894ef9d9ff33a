/** `PINLOOP_DEBUG` is an environment variable in Node. In a page it is a global, set by the dev server or by hand. */
type Globals = {
  PINLOOP_DEBUG?: unknown
  process?: { env?: { PINLOOP_DEBUG?: string } }
  console: { error(...values: unknown[]): void }
}

/** Handles an error that the caller can go on without. `PINLOOP_DEBUG=1` prints it with its stack. */
export function debugError(error: unknown): undefined {
  const { PINLOOP_DEBUG, process, console } = globalThis as unknown as Globals
  const level = PINLOOP_DEBUG ?? process?.env?.PINLOOP_DEBUG
  if (level && level !== '0') console.error('[pinloop] Ignored:', error)
}
