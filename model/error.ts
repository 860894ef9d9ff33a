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

/** A failure that a person can act on. Its message says what happened and what to do next. */
export class PinloopError extends Error {
  override readonly name = 'PinloopError'
  readonly code: ErrorCode

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options)
    this.code = code
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** Whether the error has one of these codes, such as `ENOENT` or `not-found`, or names, such as `AbortError`. */
export function isError(error: unknown, ...kinds: string[]): boolean {
  const { code, name } = Object(error) as { code?: unknown; name?: unknown }
  return kinds.some((kind) => kind === code || kind === name)
}

/** A handler for `catch` that gives `undefined` for the expected kinds of error, and throws any other. */
export function ignoreError(...kinds: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!isError(error, ...kinds)) throw error
  }
}
