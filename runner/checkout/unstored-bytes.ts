/**
 * A file on disk can differ from git's blob, because of filters, `ident`, encodings and line endings. These functions
 * preserve the bytes of the user's file that git does not store.
 */
import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { mergeChange } from '../../model/files/line-merge.ts'
import {
  withFormatOf,
  plainText,
  toBytes,
  toTextFile,
  type TextFile,
} from '../../model/files/text-file.ts'
import { tryLstat } from '../../project/system/text-files.ts'

/** One file's bytes: on disk (`own`), and as git would check it out `before` and `after` the change. */
export type FileVersions = { own: Buffer; before: Buffer; after: Buffer | null }

export const readBytes = (file: string): Buffer | null =>
  tryLstat(file)?.isFile() ? fs.readFileSync(file) : null

/** Strips the blob id that git's `ident` attribute writes into `$Id$`, so that it does not count as a change. */
const withoutIdent = (file: TextFile): string => plainText(file).replace(/\$Id:[^$\n]*\$/g, '$Id$$')

/** Applies a change to the on-disk bytes. Returns null for a deletion, and throws if filtered content would be lost. */
export function applyChangeToBytes(path: string, versions: FileVersions): Uint8Array | null {
  const [own, before, after] = [versions.own, versions.before, versions.after].map(
    (it) => it && toTextFile(it),
  )
  if (own && before && after !== undefined) {
    const hasNothingHidden = withoutIdent(own) === withoutIdent(before)
    if (!after && hasNothingHidden) return null
    if (after) {
      const plain = hasNothingHidden
        ? { content: after, overruled: false }
        : mergeChange(own, { before, after })
      // Keep the line endings of the user's file, unless the change itself converts them.
      const changesEndings = before.text.includes('\r') !== after.text.includes('\r')
      const { text } = withFormatOf(changesEndings ? after : own, plainText(plain.content))
      if (!plain.overruled) return toBytes({ ...after, text })
    }
  }
  throw new PinloopError(
    'conflict',
    `${path} has content that a git filter keeps out of git, and this change would lose it. Nothing was changed. Move that content elsewhere first.`,
  )
}

const digestOf = (bytes: Uint8Array | null): string =>
  bytes ? createHash('sha256').update(bytes).digest('hex') : 'deleted'

/** A backup is keyed by the file's path and new content, so it is found only while the file is unchanged since. */
const originalPathOf = (folder: string, path: string, written: Uint8Array | null): string =>
  join(folder, digestOf(Buffer.from(`${path}\0${digestOf(written)}`)))

export function saveOriginal(
  folder: string,
  path: string,
  own: Buffer,
  written: Uint8Array | null,
): void {
  const file = originalPathOf(folder, path, written)
  fs.mkdirSync(dirname(file), { recursive: true })
  fs.writeFileSync(`${file}.new`, own, { mode: 0o600 })
  fs.renameSync(`${file}.new`, file)
}

/** Returns the backup of the bytes that `own` replaced. A backup exists only if git could not restore them. */
export const findOriginal = (folder: string, path: string, own: Buffer | null): Buffer | null =>
  readBytes(originalPathOf(folder, path, own))
