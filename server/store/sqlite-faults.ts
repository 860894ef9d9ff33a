import { statSync } from 'node:fs'
import { messageOf, PinloopError } from '../../model/error.ts'

/** A store that is being made is empty for a moment. */
const NEW_MS = 60_000
const RESTORE = 'Restore it, or move it away to start an empty one.'

const FAULTS: [RegExp, string][] = [
  // A read past the end of a file that was cut is worded as a disk's error. Only its code tells.
  [/malformed|not a database|SQLITE_IOERR_SHORT_READ/, `is damaged. ${RESTORE}`],
  [/disk is full|disk I\/O/, 'cannot be written. Free some space on its disk, and try again.'],
  [
    /readonly|unable to open|read-only/i,
    'cannot be written. Make its folder writable, and try again.',
  ],
  [/database is locked/, 'is held by another process. Try again.'],
]

/** What is wrong with the file or its disk, and what to do. Any other error stays as it is. */
export function explainFault(file: string, error: unknown): unknown {
  if (error instanceof PinloopError) return error
  const said = `${(error as { code?: string } | null)?.code} ${messageOf(error)}`
  const fault = FAULTS.find(([pattern]) => pattern.test(said))
  return fault
    ? new PinloopError('failed', `The store ${file} ${fault[1]} (${messageOf(error)})`, {
        cause: error,
      })
    : error
}

/** SQLite would take a file that was cut to nothing for a new store. */
export function requireUntruncated(file: string): void {
  const found = statSync(file, { throwIfNoEntry: false })
  if (found?.size === 0 && Date.now() - found.mtimeMs > NEW_MS)
    throw new PinloopError('failed', `The store ${file} is damaged: it has no content. ${RESTORE}`)
}
