/**
 * Tells whether the process that holds a run or an apply is alive. Its id says nothing in another
 * container, so it also keeps a file locked, which the system unlocks when it ends.
 */
import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import type { Layout } from '../server/project/layout.ts'
import { ensureStateFolder } from '../server/project/state-folder.ts'
import { statOf } from '../server/project/text-files.ts'
import { isAlive, ownMark } from './processes.ts'

/** A lock file that is this new may be one whose process is about to lock it. */
const GRACE_MS = 60_000

const OWN_NAME = randomBytes(8).toString('hex')
/** A connection that was collected would give up its lock. */
const ownLocks = new Map<string, Sqlite.Database>()

const folderOf = ({ stateDir }: Layout): string => join(stateDir, 'locks')

/** Node has no file locks of its own, and SQLite has them on every system. Null where it is taken. */
function lock(file: string): Sqlite.Database | null {
  const database = new Sqlite(file)
  try {
    database.exec('pragma busy_timeout = 0; pragma journal_mode = off; begin exclusive')
    return database
  } catch {
    database.close()
    return null
  }
}

/** A reader does not keep out another one that asks at the same moment. */
function isLocked(file: string): boolean {
  const database = new Sqlite(file)
  try {
    database.exec('pragma busy_timeout = 0; select 1 from sqlite_master')
    return false
  } catch {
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

/** Names this process as a holder in one project. */
export function holderMark(layout: Layout): string {
  const file = join(folderOf(layout), OWN_NAME)
  ensureStateFolder(layout.stateDir)
  if (!existsSync(file) || !isLocked(file)) {
    mkdirSync(folderOf(layout), { recursive: true })
    removeStaleLocks(folderOf(layout))
    const database = lock(file)
    // On a file system with no locks, the process id is all there is.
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
