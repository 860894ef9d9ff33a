/**
 * Detects whether the process that holds the lock on a run or an apply is alive. A process id means nothing across
 * containers, so each holder also locks a file, which the operating system unlocks when the process ends.
 */
import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { debugError } from '../model/debug.ts'
import { isError } from '../model/error.ts'
import type { Layout } from '../server/project/layout.ts'
import { ensureStateFolder } from '../server/project/state-folder.ts'
import { statOf } from '../server/project/text-files.ts'
import { isAlive, ownMark } from './processes.ts'

/** A lock file younger than this is never removed as stale: its process may be just about to lock it. */
const GRACE_MS = 60_000

const OWN_NAME = randomBytes(8).toString('hex')
/** Keeps the SQLite connections referenced, because a garbage-collected connection releases its file lock. */
const ownLocks = new Map<string, Sqlite.Database>()

const folderOf = ({ stateDir }: Layout): string => join(stateDir, 'locks')

/** Locks a file through SQLite, as Node has no file locks. Returns null if the lock cannot be acquired. */
function lock(file: string): Sqlite.Database | null {
  const database = new Sqlite(file)
  try {
    database.exec('pragma busy_timeout = 0; pragma journal_mode = off; begin exclusive')
    return database
  } catch (error) {
    debugError(error)
    database.close()
    return null
  }
}

/** Tests a file lock with a read, so that two processes testing at once do not take each other for the holder. */
function isLocked(file: string): boolean {
  const database = new Sqlite(file)
  try {
    database.exec('pragma busy_timeout = 0; select 1 from sqlite_master')
    return false
  } catch (error) {
    if (!isError(error, 'SQLITE_BUSY')) debugError(error)
    return true
  } finally {
    database.close()
  }
}

function removeStaleLocks(folder: string): void {
  for (const file of readdirSync(folder).map((name) => join(folder, name))) {
    const isOld = Date.now() - (statOf(file)?.mtimeMs ?? Infinity) > GRACE_MS
    if (isOld && !isLocked(file)) rmSync(file, { force: true })
  }
}

/** Returns the id that this process stores as a lock holder, and creates its lock file in the project if needed. */
export function holderMark(layout: Layout): string {
  const file = join(folderOf(layout), OWN_NAME)
  ensureStateFolder(layout.stateDir)
  if (!existsSync(file) || !isLocked(file)) {
    mkdirSync(folderOf(layout), { recursive: true })
    removeStaleLocks(folderOf(layout))
    const database = lock(file)
    // On a file system without locks, the holder is identified by its process alone.
    if (!database) return ownMark()
    ownLocks.get(file)?.close()
    ownLocks.set(file, database)
  }
  return `${ownMark()} ${OWN_NAME}`
}

export function isHolderAlive(layout: Layout, mark: string): boolean {
  const [, , name] = mark.split(' ')
  const file = name && /^\w+$/.test(name) && join(folderOf(layout), name)
  return file && existsSync(file) ? isLocked(file) : isAlive(mark)
}
