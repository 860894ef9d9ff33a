import { statSync } from 'node:fs'
import { messageOf, PinloopError } from '../../model/error.ts'

/** A store's file is briefly empty while it is being created, so an empty file younger than this is not an error. */
const CREATION_GRACE_MS = 60_000
const RESTORE = 'Restore it, or move it away to start an empty one.'

const KNOWN_ERRORS: [RegExp, string][] = [
  // Reading a truncated file gives the message "disk I/O error", so that case is recognized by its code.
  [/malformed|not a database|SQLITE_IOERR_SHORT_READ/, `is damaged. ${RESTORE}`],
  [/disk is full|disk I\/O/, 'cannot be written. Free some space on its disk, and try again.'],
  [
    /readonly|unable to open|read-only/i,
    'cannot be written. Make its folder writable, and try again.',
  ],
  [/database is locked/, 'is held by another process. Try again.'],
]

/** Converts a SQLite error about the file or the disk to one that says what to do. Other errors are returned as is. */
export function explainSqliteError(file: string, error: unknown): unknown {
  if (error instanceof PinloopError) return error
  const description = `${(error as { code?: string } | null)?.code} ${messageOf(error)}`
  const known = KNOWN_ERRORS.find(([pattern]) => pattern.test(description))
  if (!known) return error
  const message = `The store ${file} ${known[1]} (${messageOf(error)})`
  return new PinloopError('failed', message, { cause: error })
}

/** Throws if the store's file was truncated to zero bytes, which SQLite would silently treat as a new database. */
export function requireUntruncated(file: string): void {
  const found = statSync(file, { throwIfNoEntry: false })
  if (found?.size === 0 && Date.now() - found.mtimeMs > CREATION_GRACE_MS)
    throw new PinloopError('failed', `The store ${file} is damaged: it has no content. ${RESTORE}`)
}
