import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { isError, PinloopError } from '../../model/error.ts'
import { toBytes, toTextFile, type Content } from '../../model/files/text-file.ts'
import { LIMITS } from '../../model/limits.ts'
import { ancestorFolders } from './layout.ts'

/** Matches `.git` and `.pinloop`, including Windows aliases: short names, trailing dots and data streams. */
const PRIVATE_FOLDER = /^(\.git|\.pinloop|git~\d+|pinloo~\d+)[. ]*(:.*)?$/i

export function tryLstat(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false })
  } catch (error) {
    return debugError(error)
  }
}

/** Whether a relative path stays inside the project, avoiding `.git`, `.pinloop` and symlinks. */
export function isInsideProject(root: string, path: string): boolean {
  const parts = path.split(/[\\/]/)
  const isPlainName = (part: string): boolean =>
    !/^(\.{0,2}|[a-z]:)$|\0/i.test(part) && !PRIVATE_FOLDER.test(part)
  return parts.every(
    (part, index) =>
      isPlainName(part) && !tryLstat(join(root, ...parts.slice(0, index + 1)))?.isSymbolicLink(),
  )
}

/** Reads a text file. Null if it is missing; undefined if it is binary, too large, a symlink or outside `root`. */
export function readContent(root: string, path: string): Content | undefined {
  if (!isInsideProject(root, path)) return undefined
  const found = tryLstat(join(root, path))
  if (!found || found.isDirectory()) return null
  if (!found.isFile() || found.size > LIMITS.textFileBytes) return undefined
  return toTextFile(fs.readFileSync(join(root, path)))
}

/** Removes a file and any parent folders that become empty, as git does. */
export function removeFile(root: string, path: string): void {
  fs.rmSync(join(root, path), { force: true })
  try {
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder))
      fs.rmdirSync(join(root, folder))
  } catch (error) {
    if (!isError(error, 'ENOTEMPTY')) debugError(error)
  }
}

/** Writes a text file atomically, by renaming a temporary file. Null content removes the file. */
export function writeContent(root: string, path: string, content: Content, mode?: number): void {
  if (!isInsideProject(root, path))
    throw new PinloopError('invalid', `"${path}" is not a file inside the project.`)
  if (!content) return removeFile(root, path)
  const file = join(root, path)
  const temporaryFile = `${file}.${randomBytes(4).toString('hex')}.tmp`
  const obstacle = tryLstat(file)?.isDirectory()
    ? path
    : ancestorFolders(dirname(path)).find((it) => tryLstat(join(root, it))?.isFile())
  if (obstacle)
    throw new PinloopError('conflict', `${path} cannot be written while ${obstacle} is in its way.`)
  fs.mkdirSync(dirname(file), { recursive: true })
  try {
    fs.writeFileSync(temporaryFile, toBytes(content), { flag: 'wx' })
    const fileMode = tryLstat(file)?.mode ?? mode
    if (fileMode !== undefined) fs.chmodSync(temporaryFile, fileMode & 0o777)
    fs.renameSync(temporaryFile, file)
  } finally {
    fs.rmSync(temporaryFile, { force: true })
  }
}
