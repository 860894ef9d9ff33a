import { PinloopError } from '../../model/error.ts'

/** Thrown if static analysis cannot determine for certain where something is written or how to edit it safely. */
export class UnsureError extends PinloopError {
  constructor(reason: string) {
    super('conflict', reason)
  }
}

export function throwUnsure(reason: string): never {
  throw new UnsureError(reason)
}

export function throwChanged(subject: string): never {
  throwUnsure(`${subject} has changed since the note was written.`)
}

/** Runs `work` and returns any `UnsureError` instead of throwing it. Other errors propagate. */
export function catchUnsure<Value>(work: () => Value): Value | UnsureError {
  try {
    return work()
  } catch (error) {
    if (error instanceof UnsureError) return error
    throw error
  }
}

export function ignoreUnsure<Value>(work: () => Value): Value | undefined {
  const value = catchUnsure(work)
  return value instanceof UnsureError ? undefined : value
}
