/**
 * Detects whether the process that holds the lock on a run or an apply is alive. A process id means nothing across
 * containers, so each holder also locks a file, which the operating system unlocks when the process ends.
 */
import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { debugError } from '../../model/debug.ts'
import { isError } from '../../model/error.ts'
import type { Layout } from '../system/layout.ts'
import { ensureStateFolder } from './state-folder.ts'
import { tryLstat } from '../system/text-files.ts'
import { isAlive, ownProcessIdentity } from '../system/process-identity.ts'

/** A lock file younger than this is never removed as stale: its process may be just about to lock it. */
const GRACE_MS = 60_000

const OWN_LOCK_NAME = randomBytes(8).toString('hex')
/** Keeps the SQLite connections referenced, because a garbage-collected connection releases its file lock. */
const ownLocks = new Map<string, Sqlite.Database>()

const locksFolderOf = ({ stateDir }: Layout): string => join(stateDir, 'locks')

/** Locks a file through SQLite, as Node has no file locks. Returns null if the lock cannot be acquired. */
function tryLockFile(file: string): Sqlite.Database | null {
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

/**
 * Tests a file lock with a read, so that two processes testing at once do not take each other for the holder. Returns
 * undefined if the file cannot tell, as when it is damaged.
 */
function isLocked(file: string): boolean | undefined {
  const database = new Sqlite(file)
  try {
    database.exec('pragma busy_timeout = 0; select 1 from sqlite_master')
    return false
  } catch (error) {
    return isError(error, 'SQLITE_BUSY') || debugError(error)
  } finally {
    database.close()
  }
}

function removeStaleLocks(folder: string): void {
  for (const file of readdirSync(folder).map((name) => join(folder, name))) {
    const isOld = Date.now() - (tryLstat(file)?.mtimeMs ?? Infinity) > GRACE_MS
    if (isOld && !isLocked(file)) rmSync(file, { force: true })
  }
}

/** Returns the id that this process stores as a lock holder, and creates its lock file in the project if needed. */
export function ownHolderId(layout: Layout): string {
  const file = join(locksFolderOf(layout), OWN_LOCK_NAME)
  ensureStateFolder(layout.stateDir)
  if (!existsSync(file) || !isLocked(file)) {
    mkdirSync(locksFolderOf(layout), { recursive: true })
    removeStaleLocks(locksFolderOf(layout))
    const database = tryLockFile(file)
    // On a file system without file locks, a lock's holder is identified only by its process id and start time.
    if (!database) return ownProcessIdentity()
    ownLocks.get(file)?.close()
    ownLocks.set(file, database)
  }
  return `${ownProcessIdentity()} ${OWN_LOCK_NAME}`
}

export function isHolderAlive(layout: Layout, holderId: string): boolean {
  const [, , name] = holderId.split(' ')
  const file = name && /^\w+$/.test(name) && join(locksFolderOf(layout), name)
  return (file && existsSync(file) ? isLocked(file) : undefined) ?? isAlive(holderId)
}
