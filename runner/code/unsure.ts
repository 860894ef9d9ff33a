import { PinloopError } from '../../model/error.ts'

/** The source does not show for certain where something is written, or how to change it. */
export class UnsureError extends PinloopError {
  constructor(reason: string) {
    super('conflict', reason)
  }
}

export function unsure(reason: string): never {
  throw new UnsureError(reason)
}

/** Gives the error in place of throwing it, and lets any other error through. */
export function orUnsure<Value>(work: () => Value): Value | UnsureError {
  try {
    return work()
  } catch (error) {
    if (error instanceof UnsureError) return error
    throw error
  }
}

export function unlessUnsure<Value>(work: () => Value): Value | undefined {
  const value = orUnsure(work)
  return value instanceof UnsureError ? undefined : value
}
