/**
 * A file on disk can differ from git's blob, because of filters, `ident`, encodings and line endings. This module
 * preserves the bytes of the user's file that git does not store.
 */
import { PinloopError } from '../error.ts'
import { mergeChange } from './line-merge.ts'
import { withFormatOf, plainText, toBytes, toTextFile, type TextFile } from './text-file.ts'

/** One file's bytes: on disk (`own`), and as git would check it out `before` and `after` the change. */
type FileVersions = { own: Uint8Array; before: Uint8Array; after: Uint8Array | null }

/** Strips the blob id that git's `ident` attribute writes into `$Id$`, so that it does not count as a change. */
const withoutIdent = (file: TextFile): string => plainText(file).replace(/\$Id:[^$\n]*\$/g, '$Id$$')

/** Applies a change to a file's on-disk bytes; null if deleted. Throws if content that git filters out is at risk. */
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
