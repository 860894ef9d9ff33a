export type ErrorCode =
  | 'invalid'
  | 'unauthorized'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'too-large'
  | 'rate-limited'
  | 'not-ready'
  | 'failed'

/** Why an accept was refused, for a caller that offers the user a next step. */
export type ErrorReason = 'other-branch' | 'merge-conflict'

/** An error that the user can act on. Its message says what happened and what to do next. */
export class PinloopError extends Error {
  override readonly name = 'PinloopError'
  readonly code: ErrorCode
  readonly reason: ErrorReason | undefined

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & { reason?: ErrorReason }) {
    super(message, options)
    this.code = code
    this.reason = options?.reason
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** Checks an error's `code` (such as `ENOENT` or `not-found`) or `name` (such as `AbortError`) against a list. */
export function isError(error: unknown, ...kinds: string[]): boolean {
  const { code, name } = Object(error) as { code?: unknown; name?: unknown }
  return kinds.some((kind) => kind === code || kind === name)
}

/** Returns a `catch` handler that returns `undefined` for the listed kinds of error and rethrows any other. */
export function ignoreError(...kinds: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!isError(error, ...kinds)) throw error
  }
}
