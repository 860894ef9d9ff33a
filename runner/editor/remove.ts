import type { types } from '@babel/core'
import type { Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { componentsOf } from '../code/evaluate/evaluate.ts'
import { sourceTextOf, spanOf } from '../code/scripts.ts'
import { childrenOf, tagOf } from '../code/syntax.ts'
import { unsure } from '../code/unsure.ts'
import type { Subject } from '../origins/subject.ts'
import { listItemOf, listItemSharing, type ListItem } from './list-item.ts'
import { requireSameEntry } from './same-entry.ts'
import { removal, replacement, type EditOption, type TextEdit } from './text-edits.ts'

/** Matches component code that inspects its children, and so may crash if one of them is removed. */
const READS_CHILDREN = /\bcloneElement\b|\bChildren\.only\b|\bchildren\s*(\.\w|\[)/

/** Returns the reason why other code may depend on a JSX element, or undefined if removing it looks safe. */
function needOf(code: Codebase, element: Path, child: Path): string | undefined {
  const attributes: Path<types.JSXAttribute>[] = []
  element.traverse({ JSXAttribute: (it) => void attributes.push(it) })
  if (attributes.some(({ node }) => node.name.name === 'ref')) return 'has a ref'
  const ids = attributes.flatMap(({ node: { name, value } }) =>
    name.name === 'id' && value?.type === 'StringLiteral' ? value.value : [],
  )
  const isLookedUp = (id: string): boolean =>
    code
      .scriptsWith(id)
      .flatMap(({ strings }) => strings)
      .some(
        ({ value, path }) =>
          value.replace('#', '') === id &&
          /(getElementById|querySelector\w*)(<.*>)?\(/.test(sourceTextOf(path.parentPath ?? path)),
      )
  if (ids.some(isLookedUp)) return 'has an id that is looked up'
  const parent = child.parentPath
  if (!parent?.isJSXElement() || /^[a-z][^.]*$/.test(sourceTextOf(tagOf(parent)))) return undefined
  const components = componentsOf(code, [parent], 0)
  if (components.some((it) => READS_CHILDREN.test(sourceTextOf(it))))
    return 'is a child of a component that reads its children'
  return components.length === 0 && childrenOf(parent).length === 1
    ? "is the only child of a library's component"
    : undefined
}

function removeJsx(
  { code }: Subject,
  { path, child, element }: Extract<ListItem, { kind: 'jsx' }>,
): TextEdit {
  const span = spanOf(path)
  const need = needOf(code, element, child)
  if (need) unsure(`The JSX at ${code.lineOf(span)} ${need}, so other code may need it.`)
  if (path !== child) return replacement(span, 'null')
  const text = code.text(span.file)
  // Also remove the space between the element and a preceding word, which would become trailing white space.
  const [space = ''] = /^\s*\n/.test(text.slice(span.end))
    ? (/(?<=\S) +$/.exec(text.slice(0, span.start)) ?? [])
    : []
  return removal(text, { ...span, start: span.start - space.length })
}

export function planRemove(subject: Subject): EditOption[] {
  const { code, rendering } = subject
  const item = listItemOf(subject, rendering)
  requireSameEntry(subject, item)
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
