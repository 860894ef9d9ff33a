/** Styles an element that a library renders, by adding a nested rule to the styled component around it. */
import type { RenderedRule } from '../../model/annotations/rendering.ts'
import { classesIn } from '../../model/styles/selectors.ts'
import type { Codebase } from '../code/codebase.ts'
import type { StyleRule } from '../code/style-rules.ts'
import { throwUnsure } from '../code/unsure-error.ts'
import { createSharing } from '../origins/shared-jsx.ts'
import { blockSharing } from '../origins/shared-css-rule.ts'
import { styledBlocksOf } from '../origins/css-in-js-blocks.ts'
import type { TargetContext } from '../origins/target-context.ts'
import {
  appendToObject,
  formatObjectMember,
  setDeclaration,
  type StyleToSet,
} from './css-declarations.ts'
import { preferredQuote } from './jsx-attributes.ts'
import { indentAt, insertion, startsLine, type EditOption, type TextEdit } from './text-edits.ts'

/** How often a nested CSS selector may repeat `&`. Each repeat adds the specificity of one class. */
const MAX_AMPERSANDS = 5

function appendRule(
  code: Codebase,
  root: StyleRule,
  selector: string,
  { property, valueFor }: StyleToSet,
): TextEdit {
  const value = valueFor('')
  const { file, start, end } = root.body
  const [text, script] = [code.text(file), code.script(file)]
  if (root.syntax === 'object') {
    const quote = script ? preferredQuote(script, 'string') : "'"
    const around: [string, string] = [`${quote}${selector}${quote}: { `, ' }']
    return appendToObject(text, root, formatObjectMember(script, property, value, false), around)
  }
  const body = text.slice(start, end)
  const [used, outer] = [body.trimEnd(), indentAt(text, start)]
  const first = start + body.search(/\S/)
  const indent = used && startsLine(text, first) ? indentAt(text, first) : `${outer}  `
  const inner = `\n${indent}${indent.slice(outer.length)}`
  const isOpen = root.declarations.at(-1)?.end === start + used.length
  return insertion(file, start + used.length, `${property}: ${value};`, [
    `${isOpen ? ';' : ''}${used ? '\n' : ''}\n${indent}${selector} {${inner}`,
    inner,
    `\n${indent}}${body.slice(used.length).includes('\n') ? '' : `\n${outer}`}`,
  ])
}

/** Sets a property in a nested rule that is specific enough to override `winners`, the rules that set it now. */
export function setInNestedRule(
  context: TargetContext,
  wanted: StyleToSet,
  winners: RenderedRule[],
): EditOption {
  const { code, rendering, sitesOf } = context
  const ancestor = rendering.styledAncestor ?? throwUnsure('A library draws this element.')
  // Use only a styled component whose JSX encloses the target's JSX. Any further out is a layout or a whole page.
  const block = styledBlocksOf(context, ancestor).findLast(({ frame }) => {
    const around = sitesOf(ancestor)[frame]
    return sitesOf(rendering).some((site) => around && site?.find((it) => it.node === around.node))
  })
  const [root] = block?.rules ?? []
  if (!block || !root) return throwUnsure('A library draws this element.')
  const { inner, matches } = ancestor
  const toBeat = winners.map(({ isLayered, specificity: [ids, classes] }) =>
    isLayered ? 0 : ids > 0 ? Infinity : classes,
  )
  const ampersands = Math.max(1, Math.max(0, ...toBeat) + 1 - classesIn(inner).length)
  if (ampersands > MAX_AMPERSANDS)
    throwUnsure("A library's rule for it is too specific to override.")
  const selector = `${'&'.repeat(ampersands)} ${inner}`
  const existing = block.rules.findLast(
    (it) => !it.isConditional && String(it.selectors) === selector,
  )
  const onPage = createSharing(code, `${inner} matches ${matches} elements inside its component`)
  const sharing = blockSharing(context, ancestor, block) ?? (matches > 1 ? onPage : null)
  return {
    edits: existing
      ? setDeclaration(code, existing, wanted)
      : [appendRule(code, root, selector, wanted)],
    sharing: sharing && { ...sharing, selectors: [`${ancestor.selector} ${inner}`] },
  }
}
