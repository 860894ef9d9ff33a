import type { types } from '@babel/core'
import type { Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { componentsOf } from '../code/evaluate/evaluate.ts'
import { sourceTextOf, spanOf } from '../code/parsed-scripts.ts'
import { childrenOf, tagOf } from '../code/ast-queries.ts'
import { throwUnsure, throwChanged } from '../code/unsure-error.ts'
import type { TargetContext } from '../origins/target-context.ts'
import { findListItem, listItemSharing, type ListItem } from './list-item.ts'
import { requireSameEntry } from './verify-list-entry.ts'
import { removal, replacement, type EditOption, type TextEdit } from './text-edits.ts'

/** Matches component code that inspects its children, and so may crash if one of them is removed. */
const READS_CHILDREN = /\bcloneElement\b|\bChildren\.only\b|\bchildren\s*(\.\w|\[)/

/** Returns the reason why other code may depend on a JSX element, or undefined if removing it looks safe. */
function findRemovalRisk(code: Codebase, element: Path, child: Path): string | undefined {
  const attributes: Path<types.JSXAttribute>[] = []
  element.traverse({ JSXAttribute: (it) => void attributes.push(it) })
  if (attributes.some(({ node }) => node.name.name === 'ref')) return 'has a ref'
  const ids = attributes.flatMap(({ node: { name, value } }) =>
    name.name === 'id' && value?.type === 'StringLiteral' ? value.value : [],
  )
  const isLookedUp = (id: string): boolean =>
    code
      .stringsOfScriptsContaining(id)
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

function removeJsx(code: Codebase, { path, child, element }: ListItem & { kind: 'jsx' }): TextEdit {
  const span = spanOf(path)
  const risk = findRemovalRisk(code, element, child)
  if (risk) throwUnsure(`The JSX at ${code.formatLine(span)} ${risk}, so other code may need it.`)
  if (path !== child) return replacement(span, 'null')
  const text = code.text(span.file)
  // Also remove the space between the element and a preceding word, which would become trailing white space.
  const [space = ''] = /^\s*\n/.test(text.slice(span.end))
    ? (/(?<=\S) +$/.exec(text.slice(0, span.start)) ?? [])
    : []
  return removal(text, { ...span, start: span.start - space.length })
}

export function planRemove(context: TargetContext): EditOption[] {
  const { code, rendering } = context
  const item = findListItem(context, rendering)
  requireSameEntry(context, item)
  const source = rendering.frames[item.frame]?.source
  if (item.kind === 'jsx' && source && context.isRewritten(source))
    throwChanged(`The JSX at ${code.formatLine(item.path)}`)
  const span = item.kind === 'entry' ? item.entry.entries[item.entry.index] : undefined
  const edit =
    item.kind === 'jsx' ? removeJsx(code, item) : span && removal(code.text(span.file), span, ',')
  return edit ? [{ edits: [edit], sharing: listItemSharing(context, rendering, item) }] : []
}
