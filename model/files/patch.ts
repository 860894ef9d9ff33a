import { formatPatch, structuredPatch } from 'diff'
import { MAX_CHANGED_LINES, toLines } from './line-diff.ts'
import { plainText, type FileChange } from './text-file.ts'

/** Formats a file change as a unified diff in git's format, ignoring differences in encoding and line endings. */
export function toPatch({ path, before, after }: FileChange, oldPath = path): string {
  const [from, to] = [before ? `a/${oldPath}` : '/dev/null', after ? `b/${path}` : '/dev/null']
  const [old, now] = [plainText(before), plainText(after)]
  const marked = (sign: string, text: string): string[] =>
    toLines(text).flatMap((line) =>
      line.endsWith('\n')
        ? sign + line.slice(0, -1)
        : [sign + line, '\\ No newline at end of file'],
    )
  const options = { context: 3, maxEditLength: MAX_CHANGED_LINES }
  const hunks = structuredPatch(from, to, old, now, '', '', options)?.hunks ?? [
    {
      oldStart: 1,
      oldLines: toLines(old).length,
      newStart: 1,
      newLines: toLines(now).length,
      lines: [...marked('-', old), ...marked('+', now)],
    },
  ]
  return formatPatch({
    oldFileName: from,
    newFileName: to,
    oldHeader: undefined,
    newHeader: undefined,
    hunks,
    isGit: true,
    isCreate: !before,
    isDelete: !after,
    isRename: oldPath !== path,
  })
}
