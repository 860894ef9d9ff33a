import type { Sharing } from '../../model/annotations/origins.ts'
import type { Span } from '../code/parsed-scripts.ts'
import { throwUnsure } from '../code/unsure-error.ts'

/** An edit that replaces a range of a file's text. */
export type TextEdit = Span & {
  text: string
  /** Insertions at the same offset with equal `list` delimiters are merged, as into one `style={{ a, b }}`. */
  list?: [open: string, separator: string, close: string]
}

/** One way to implement a gesture. `sharing` describes what else it changes, and is null if only the target does. */
export type EditOption = { edits: TextEdit[]; sharing: Sharing | null }

export const insertion = (
  file: string,
  at: number,
  text: string,
  list?: TextEdit['list'],
): TextEdit => ({
  file,
  start: at,
  end: at,
  text,
  ...(list && { list }),
})

export const replacement = ({ file, start, end }: Span, text: string): TextEdit => ({
  file,
  start,
  end,
  text,
})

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
    if (
      below.startsWith('\n') &&
      /(^|\n\n|[[{(]\n|[^/]>\n)$/.test(above) &&
      !/<\/[\w.]*>\n$/.test(above)
    )
      return replacement({ ...span, start, end: next + 1 }, '')
    const isLast = above.endsWith('\n\n') && /^\s*(<\/|[\]})])/.test(below)
    return replacement({ ...span, start: start - Number(isLast), end: next }, '')
  }
  if (!separator) return replacement(span, '')
  if (mark) return replacement({ ...span, end }, '')
  // The last item of a list has no separator after it, so remove the one before it.
  const [before = ''] = new RegExp(`${separator}\\s*$`).exec(text.slice(0, span.start)) ?? []
  return replacement({ ...span, start: span.start - before.length }, '')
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
  let [result, at] = ['', 0]
  for (const edit of mergeListInsertions(distinct).toSorted(
    (a, b) => a.start - b.start || a.end - b.end,
  )) {
    // Removals may overlap, because two adjacent items can both include the separator between them.
    if (edit.start < at && edit.text) throwUnsure('Two of the changes would rewrite the same code.')
    result += text.slice(at, Math.max(at, edit.start)) + edit.text
    at = Math.max(at, edit.end)
  }
  return result + text.slice(at)
}
