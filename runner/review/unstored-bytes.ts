/**
 * What git stores is not what is on disk: filters, `ident`, encodings and line endings come between.
 * These functions keep the bytes of a person's file that git does not know of.
 */
import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { mergeChange } from '../../model/files/line-merge.ts'
import {
  inFormOf,
  plainText,
  toBytes,
  toTextFile,
  type TextFile,
} from '../../model/files/text-file.ts'
import { statOf } from '../../server/project/text-files.ts'

/** One file's bytes: on disk, as git would check it out now, and as git would after the change. */
export type Versions = { own: Buffer; before: Buffer; after: Buffer | null }

export const bytesAt = (file: string): Buffer | null =>
  statOf(file)?.isFile() ? fs.readFileSync(file) : null

/** Git writes the blob's id into `$Id$`, which is nobody's work. */
const withoutIdent = (file: TextFile): string => plainText(file).replace(/\$Id:[^$\n]*\$/g, '$Id$$')

/** The file with the change made in it. Null where the change deletes it. */
export function withChange(path: string, versions: Versions): Uint8Array | null {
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
      // A change of the line endings that git stores is part of the change.
      const changesEndings = before.text.includes('\r') !== after.text.includes('\r')
      const { text } = inFormOf(changesEndings ? after : own, plainText(plain.content))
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

/** An original is filed under its path and what replaced it, so it is found only while that is unchanged. */
const originalAt = (folder: string, path: string, written: Uint8Array | null): string =>
  join(folder, digestOf(Buffer.from(`${path}\0${digestOf(written)}`)))

export function saveOriginal(
  folder: string,
  path: string,
  own: Buffer,
  written: Uint8Array | null,
): void {
  const file = originalAt(folder, path, written)
  fs.mkdirSync(dirname(file), { recursive: true })
  fs.writeFileSync(`${file}.new`, own, { mode: 0o600 })
  fs.renameSync(`${file}.new`, file)
}

/** The bytes that `own` replaced, if git could not have given them back. */
export const findOriginal = (folder: string, path: string, own: Buffer | null): Buffer | null =>
  bytesAt(originalAt(folder, path, own))
