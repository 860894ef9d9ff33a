import {
  diffWordsWithSpace,
  parsePatch,
  type StructuredPatch,
  type StructuredPatchHunk,
} from 'diff'

const MAX_COMPARED_LENGTH = 500

export type Row = {
  kind: 'added' | 'removed' | 'same' | 'gap'
  oldLine?: number
  newLine?: number
  /** The line's text in parts. `differs` marks the words that changed between a removed line and its replacement. */
  parts: { text: string; differs: boolean }[]
}

export type FileRows = { path: string; remark: string; added: number; removed: number; rows: Row[] }

/** Marks the words that differ between two lines, unless the lines are so different that marks would only be noise. */
function markChangedWords(removed: Row, added: Row): void {
  const [before = '', after = ''] = [removed, added].map(({ parts }) => parts[0]?.text)
  if (before.length + after.length > 2 * MAX_COMPARED_LENGTH) return
  const changes = diffWordsWithSpace(before, after)
  const commonLength = changes
    .filter((it) => !it.added && !it.removed)
    .reduce((sum, { value }) => sum + value.trim().length, 0)
  if (commonLength < Math.min(before.trim().length, after.trim().length) / 2) return
  removed.parts = changes
    .filter((it) => !it.added)
    .map((it) => ({ text: it.value, differs: it.removed }))
  added.parts = changes
    .filter((it) => !it.removed)
    .map((it) => ({ text: it.value, differs: it.added }))
}

function rowsOf({ oldStart, newStart, lines }: StructuredPatchHunk): Row[] {
  let [oldLine, newLine] = [oldStart, newStart]
  let unpaired: Row[] = []
  return lines.flatMap((line, index): Row | [] => {
    const parts = [{ text: line.slice(1).replace(/\r$/, ''), differs: false }]
    if (line.startsWith('\\')) return []
    if (line.startsWith('-')) {
      const row: Row = { kind: 'removed', oldLine: oldLine++, parts }
      unpaired = lines[index - 1]?.startsWith('-') ? [...unpaired, row] : [row]
      return row
    }
    if (!line.startsWith('+')) {
      unpaired = []
      return { kind: 'same', oldLine: oldLine++, newLine: newLine++, parts }
    }
    const row: Row = { kind: 'added', newLine: newLine++, parts }
    const replaced = unpaired.shift()
    if (replaced) markChangedWords(replaced, row)
    return row
  })
}

function fileRowsOf(file: StructuredPatch): FileRows {
  const { oldFileName = '', newFileName = '', hunks, isBinary, isCreate, isDelete, isRename } = file
  const rows = hunks.flatMap((hunk, index): Row[] => [
    ...(index > 0 ? [{ kind: 'gap' as const, parts: [] }] : []),
    ...rowsOf(hunk),
  ])
  const countOf = (kind: Row['kind']): number => rows.filter((row) => row.kind === kind).length
  const remarks = [
    isCreate && 'new',
    isDelete && 'deleted',
    isRename && `was ${oldFileName.slice(2)}`,
    isBinary && 'binary',
  ]
  const path = (isDelete ? oldFileName : newFileName).slice(2)
  const remark = remarks.filter(Boolean).join(', ')
  return { path, remark, added: countOf('added'), removed: countOf('removed'), rows }
}

export const parsePatchRows = (patch: string): FileRows[] => parsePatch(patch).map(fileRowsOf)
