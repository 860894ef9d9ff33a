import type { Path } from '../code/babel.ts'
import { spanOf } from '../code/scripts.ts'
import { unsure } from '../code/unsure.ts'
import type { Subject } from '../origins/subject.ts'
import { listItemOf, listItemSharing, type ListItem } from './list-item.ts'
import { removal, replacement, type EditOption, type TextEdit } from './text-edits.ts'

function hasRef(element: Path): boolean {
  let found = false
  element.traverse({ JSXAttribute: ({ node }) => void (found ||= node.name.name === 'ref') })
  return found
}

function removeJsx(
  { code }: Subject,
  { path, child, element }: Extract<ListItem, { kind: 'jsx' }>,
): TextEdit {
  const span = spanOf(path)
  if (hasRef(element))
    unsure(`The JSX at ${code.lineOf(span)} has a ref, so other code may need it.`)
  if (path !== child) return replacement(span, 'null')
  const text = code.text(span.file)
  // The space that parted it from a word before it would be left at the end of the line.
  const [space = ''] = /^\s*\n/.test(text.slice(span.end))
    ? (/(?<=\S) +$/.exec(text.slice(0, span.start)) ?? [])
    : []
  return removal(text, { ...span, start: span.start - space.length })
}

export function planRemove(subject: Subject): EditOption[] {
  const { code, rendering } = subject
  const item = listItemOf(subject, rendering)
  const source = rendering.frames[item.frame]?.source
  if (item.kind === 'jsx' && source && subject.isRewritten(source))
    unsure(`The JSX at ${code.lineOf(spanOf(item.path))} has changed since the note was written.`)
  const span = item.kind === 'entry' ? item.entry.entries[item.entry.index] : undefined
  const edit =
    item.kind === 'jsx'
      ? removeJsx(subject, item)
      : span && removal(code.text(span.file), span, ',')
  return edit ? [{ edits: [edit], sharing: listItemSharing(subject, rendering, item) }] : []
}
