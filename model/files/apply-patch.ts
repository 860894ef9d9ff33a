import { applyPatch, parsePatch, reversePatch, type StructuredPatch } from 'diff'
import { debugError } from '../debug.ts'
import { isError, messageOf, PinloopError } from '../error.ts'
import { withFormatOf, plainText, type Content } from './text-file.ts'

/** Reads a file's content. Throws for a path that the patch is not allowed to touch. */
type ReadFile = (path: string) => Content

const conflictError = (why: string): PinloopError =>
  new PinloopError('conflict', `${why} Nothing was changed.`)

function parse(text: string): StructuredPatch[] {
  let parts: StructuredPatch[]
  try {
    // `git format-patch` ends with a signature, whose dashes would read as a removed line.
    parts = parsePatch(text.replace(/\r+\n|\r/g, '\n').replace(/\n-- \n[^\n]*\s*$/, '\n'))
  } catch (error) {
    throw new PinloopError('invalid', `This is not a valid patch: ${messageOf(error)}`)
  }
  const named = parts.filter((part) => part.oldFileName && part.newFileName)
  if (named.length > 0) return named
  throw new PinloopError(
    'invalid',
    'This is not a patch: it names no file. Make one with: git diff',
  )
}

function pathsOf(part: StructuredPatch): (string | null)[] {
  const { oldFileName, newFileName, isCreate, isDelete } = part
  const names = [!isCreate && oldFileName, !isDelete && newFileName].map((name) =>
    name && name !== '/dev/null' ? name : null,
  )
  const hasPrefixes = names.every((name) => name === null || /^[abciow]\//.test(name))
  return names.map((name) => name && (hasPrefixes ? name.slice(2) : name).replace(/^\.\//, ''))
}

/** Removes byte-order marks from a patch's lines. Git leaves the mark in the text of a file's first line. */
function withoutByteOrderMarks(part: StructuredPatch): StructuredPatch {
  const hunks = part.hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map((line) => line.replace(/^(.)\ufeff/, '$1')),
  }))
  return { ...part, hunks }
}

function applyParts(parts: StructuredPatch[], read: ReadFile): Map<string, Content> {
  const files = new Map<string, Content>()
  const current = (path: string): Content =>
    files.has(path) ? (files.get(path) ?? null) : read(path)
  for (const part of parts) {
    const [named = null, to = null] = pathsOf(part)
    // A patch from `diff -u a.orig a` has two file names but changes only the second file.
    const from = named && to && !part.isRename && !part.isCopy ? to : named
    const name = to ?? from
    if (part.isBinary) throw conflictError(`The patch changes the binary file ${name}.`)
    const before = from ? current(from) : null
    if (from && !before)
      throw conflictError(`The patch changes ${from}, and there is no such file.`)
    if (to && to !== from && current(to))
      throw conflictError(`The patch makes ${to}, which exists.`)
    const text = applyPatch(plainText(before), withoutByteOrderMarks(part))
    if (text === false || (!to && text))
      throw conflictError(`The patch does not fit ${name} as it is now.`)
    if (from && !part.isCopy) files.set(from, null)
    if (to) files.set(to, withFormatOf(before, text))
  }
  return files
}

function canApply(parts: StructuredPatch[], read: ReadFile): boolean {
  try {
    return applyParts(parts, read).size > 0
  } catch (error) {
    if (!isError(error, 'conflict')) debugError(error)
    return false
  }
}

/**
 * Applies a patch in memory and returns each changed file's new content, in that file's own encoding and line endings.
 * Returns null if the patch is already applied.
 */
export function applyPatchText(text: string, read: ReadFile): Map<string, Content> | null {
  const parts = parse(text)
  // A patch that only adds lines also applies a second time, so for such a patch the reverse is tried first. A patch
  // that only removes lines can be reversed even before it is applied, so it is tried forwards first.
  const adds = parts.some(({ hunks }) =>
    hunks.some(({ oldLines, newLines }) => newLines > oldLines),
  )
  if ((adds || !canApply(parts, read)) && canApply(reversePatch(parts), read)) return null
  return applyParts(parts, read)
}
