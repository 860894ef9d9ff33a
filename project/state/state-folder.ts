/**
 * Creates Pinloop's state folder. `git clean` can delete ignored folders, so in a repository the state is stored in the
 * git directory, and `.pinloop` is a symlink to it that any command recreates.
 */
import * as fs from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import { commonDirOf, STATE_FOLDER } from '../system/layout.ts'
import { tryLstat } from '../system/text-files.ts'

export const STORE_FILE = 'pinloop.db'

/** Marks a state folder that was made while the repository's git directory, and the state in it, was missing. */
const STAND_IN_FILE = 'stand-in'

/** Creates a folder with its own `.gitignore`, so that the user's `.gitignore` needs no change. */
export function ensureIgnoredFolder(folder: string): void {
  const ignoreFile = join(folder, '.gitignore')
  if (fs.existsSync(ignoreFile)) return
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  fs.writeFileSync(ignoreFile, '*\n')
}

/** Adds the `.pinloop` symlink to git's `info/exclude`, since a symlink cannot contain its own `.gitignore`. */
function excludeLink(gitDir: string): void {
  const [file, line] = [join(gitDir, 'info', 'exclude'), `/${STATE_FOLDER}`]
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : ''
  if (text.split(/\r?\n/).includes(line)) return
  fs.mkdirSync(dirname(file), { recursive: true })
  fs.appendFileSync(file, `${/[^\n]$/.test(text) ? '\n' : ''}${line}\n`)
}

/**
 * If `.pinloop` is a folder instead of a symlink, moves it to `.git/pinloop`. If both hold notes, the folder wins,
 * unless it was created while `.git` was missing. The other set of notes is renamed, and never deleted.
 */
function moveFolder(folder: string, target: string): void {
  if (fs.existsSync(join(folder, STAND_IN_FILE)) && fs.existsSync(target))
    return fs.renameSync(folder, `${target}-${STAND_IN_FILE}-${Date.now()}`)
  fs.rmSync(join(folder, STAND_IN_FILE), { force: true })
  if (fs.existsSync(join(folder, STORE_FILE)) || !fs.existsSync(target)) {
    if (fs.existsSync(target)) fs.renameSync(target, `${target}-before-${Date.now()}`)
    fs.renameSync(folder, target)
    return
  }
  // A `.pinloop` folder with no database has only files that a process wrote after the `.pinloop` symlink was deleted.
  fs.cpSync(folder, target, { recursive: true })
  fs.rmSync(folder, { recursive: true })
}

function linkIntoGitDir(link: string, gitDir: string): void {
  const target = join(gitDir, 'pinloop')
  const temporaryLink = join(gitDir, `pinloop-link-${process.pid}`)
  // The symlink is created first, so that nothing is moved on a file system that does not support symlinks.
  fs.rmSync(temporaryLink, { force: true })
  const isWindows = process.platform === 'win32'
  fs.symlinkSync(isWindows ? target : relative(dirname(link), target), temporaryLink, 'junction')
  try {
    excludeLink(gitDir)
    if (tryLstat(link)?.isDirectory()) moveFolder(link, target)
    ensureIgnoredFolder(target)
    fs.renameSync(temporaryLink, link)
  } finally {
    fs.rmSync(temporaryLink, { force: true })
  }
}

function replaceDanglingLink(link: string): void {
  fs.unlinkSync(link)
  ensureIgnoredFolder(link)
  fs.writeFileSync(join(link, STAND_IN_FILE), '')
}

export function ensureStateFolder(stateDir: string): void {
  const checkout = dirname(stateDir)
  const isLink = tryLstat(stateDir)?.isSymbolicLink()
  const needsLink = !isLink || !fs.existsSync(stateDir)
  try {
    if (needsLink && basename(stateDir) === STATE_FOLDER) {
      if (fs.existsSync(join(checkout, '.git'))) linkIntoGitDir(stateDir, commonDirOf(checkout))
      else if (isLink) replaceDanglingLink(stateDir)
    }
  } catch (error) {
    // Another process made the symlink first, or the git directory is read-only. A plain folder works too.
    debugError(error)
  }
  try {
    ensureIgnoredFolder(stateDir)
  } catch (error) {
    throw new PinloopError(
      'failed',
      `Cannot make ${stateDir} (${messageOf(error)}). The project's folder must be writable, and its disk have room.`,
    )
  }
}
