import type { Sharing } from '../../model/annotations/origins.ts'
import type { Span } from '../code/parsed-scripts.ts'
import { throwUnsure } from '../code/unsure-error.ts'

export type Delimiters = [open: string, separator: string, close: string]

/** An edit that replaces a range of a file's text. */
export type TextEdit = Span & {
  text: string
  /** Insertions at the same offset with equal `list` delimiters are merged, as into one `style={{ a, b }}`. */
  list?: Delimiters
}

/** One way to write a gesture into the source. `sharing` says what it changes besides the target, or is null. */
export type EditOption = { edits: TextEdit[]; sharing: Sharing | null }

export function insertion(file: string, at: number, text: string, list?: Delimiters): TextEdit {
  return { file, start: at, end: at, text, ...(list && { list }) }
}

export function replacement({ file, start, end }: Span, text: string): TextEdit {
  return { file, start, end, text }
}

export const deletion = (file: string, start: number, end: number): TextEdit =>
  replacement({ file, start, end }, '')

const lineStartOf = (text: string, at: number): number => text.lastIndexOf('\n', at - 1) + 1

export const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(text.slice(lineStartOf(text, at)))?.[0] ?? ''

export const startsLine = (text: string, at: number): boolean =>
  !text.slice(lineStartOf(text, at), at).trim()

/** Returns the white space to put after a list item: a newline and indent if the item starts a line, else a space. */
export const gapAfter = (text: string, itemStart: number): string =>
  startsLine(text, itemStart) ? `\n${indentAt(text, itemStart)}` : ' '

/** Builds the edit that removes a list item, its trailing `separator`, and its line if that is then empty. */
export function removal(text: string, span: Span, separator = ''): TextEdit {
  const [after = '', mark] =
    new RegExp(`^(?:\\s*(${separator || '(?!)'}))?[ \\t]*`).exec(text.slice(span.end)) ?? []
  const end = span.end + after.length
  const [rest] = (separator ? /^(\/\/.*)?\n/ : /^\n/).exec(text.slice(end)) ?? []
  if (startsLine(text, span.start) && rest) {
    const [start, next] = [lineStartOf(text, span.start), end + rest.length]
    // Avoid leaving two blank lines in a row, or a blank line at the start or end of a block.
    const [above, below] = [text.slice(0, start), text.slice(next)]
    const followsGap = /(^|\n\n|[[{(]\n|[^/]>\n)$/.test(above) && !/<\/[\w.]*>\n$/.test(above)
    if (below.startsWith('\n') && followsGap) return deletion(span.file, start, next + 1)
    const isLast = above.endsWith('\n\n') && /^\s*(<\/|[\]})])/.test(below)
    return deletion(span.file, start - Number(isLast), next)
  }
  if (!separator) return replacement(span, '')
  if (mark) return deletion(span.file, span.start, end)
  // The last item of a list has no separator after it, so remove the one before it.
  const [before = ''] = new RegExp(`${separator}\\s*$`).exec(text.slice(0, span.start)) ?? []
  return deletion(span.file, span.start - before.length, span.end)
}

function mergeListInsertions(edits: TextEdit[]): TextEdit[] {
  const isInList = (a: TextEdit, b: TextEdit): boolean =>
    a.start === b.start && String(a.list) === String(b.list)
  return edits.flatMap((edit) => {
    if (!edit.list) return edit
    const all = edits.filter((it) => isInList(it, edit))
    const [open, separator, close] = edit.list
    return all[0] === edit
      ? { ...edit, text: open + all.map(({ text }) => text).join(separator) + close }
      : []
  })
}

/** Applies edits to the text of one file. Throws if a replacement overlaps another edit. */
export function applyEdits(text: string, edits: TextEdit[]): string {
  const distinct = [...new Map(edits.map((it) => [JSON.stringify(it), it])).values()]
  const ordered = mergeListInsertions(distinct).sort((a, b) => a.start - b.start || a.end - b.end)
  let [result, at] = ['', 0]
  for (const edit of ordered) {
    // Removals may overlap, because two adjacent items can both include the separator between them.
    if (edit.start < at && edit.text) throwUnsure('Two of the changes would rewrite the same code.')
    result += text.slice(at, Math.max(at, edit.start)) + edit.text
    at = Math.max(at, edit.end)
  }
  return result + text.slice(at)
}
