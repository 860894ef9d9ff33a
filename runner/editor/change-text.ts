import type { GestureOf } from '../../model/annotations/gesture.ts'
import { hash } from '../../model/hash.ts'
import type { RenderedText } from '../../model/annotations/rendering.ts'
import { oneLine, withoutSpace } from '../../model/text.ts'
import { readContent } from '../../project/system/text-files.ts'
import type { Codebase } from '../code/codebase.ts'
import { entryStepsIn, outermostFrameOf } from '../code/evaluate/values.ts'
import {
  charactersOf,
  encodeLiteral,
  type LiteralCharacter,
  type EscapeOptions,
} from '../code/literal-escaping.ts'
import type { Literal } from '../code/literal.ts'
import { scriptOf, spanOf } from '../code/parsed-scripts.ts'
import { withWrappers } from '../code/ast-queries.ts'
import { catchUnsure, throwUnsure, UnsureError } from '../code/unsure-error.ts'
import { frameSharing } from '../origins/shared-jsx.ts'
import { textSharing } from '../origins/shared-literal.ts'
import { requireSite, type TargetContext } from '../origins/target-context.ts'
import { traceText, type TextSegment } from '../origins/trace-text.ts'
import { insertAttribute, preferredQuote } from './jsx-attributes.ts'
import { splitNewText } from './split-text-change.ts'
import { replacement, type EditOption, type TextEdit } from './text-edits.ts'

type TracedPiece = TextSegment & { node: RenderedText; error?: UnsureError }

function escapeOptionsFor(code: Codebase, file: string, quote: string): EscapeOptions {
  return { quote, isAsciiOnly: readContent(code.root, file)?.encoding === 'windows-1252' }
}

/** Rewrites only the changed part of a literal, so that line breaks and escapes in the rest are preserved. */
function rewriteLiteral(code: Codebase, literal: Literal, text: string): TextEdit {
  if (literal.syntax === 'number')
    return String(Number(text)) === text
      ? replacement(literal, text)
      : throwUnsure(`${code.formatLine(literal)} has a number, and the new text is none.`)
  const all = charactersOf(code.textAt(literal), literal)
  const isVisible = ({ decoded }: { decoded: string }): boolean => decoded.trim() !== ''
  const [first, last] = [all.findIndex(isVisible), all.findLastIndex(isVisible) + 1]
  const slice = (start: number, end: number, as: keyof LiteralCharacter): string =>
    all
      .slice(start, end)
      .map((it) => it[as])
      .join('')
  let [from, to] = [first, last]
  for (let at = 0; from < to && text.startsWith(slice(from, from + 1, 'decoded'), at); from += 1)
    at += slice(from, from + 1, 'decoded').length
  // Also rewrite a preceding `&`, `$`, `'` or `{`: with new text it could form an entity, placeholder or ICU quote.
  while (/(&#?\w*|[$'{])$/.test(slice(first, from, 'raw'))) from -= 1
  let rest = text.slice(slice(first, from, 'decoded').length)
  for (; from < to; to -= 1) {
    const decoded = slice(to - 1, to, 'decoded')
    if (!rest.endsWith(decoded) || /['{]/.test(decoded)) break
    rest = rest.slice(0, rest.length - decoded.length)
  }
  if (!literal.syntax.startsWith('jsx') && /\n|\\n/.test(slice(from, to, 'raw')))
    throwUnsure(`The change spans a line break in the text at ${code.formatLine(literal)}.`)
  const offsetOf = (index: number): number => literal.start + slice(0, index, 'raw').length
  const quote = literal.syntax === 'json' ? '"' : quoteAround(code, literal)
  const encoded = encodeLiteral(rest, literal, escapeOptionsFor(code, literal.file, quote))
  return replacement({ file: literal.file, start: offsetOf(from), end: offsetOf(to) }, encoded)
}

/** Returns the quote of the string around a literal, which may be just a part of a translation message. */
function quoteAround(code: Codebase, { file, start }: Literal): string {
  const string = code
    .script(file)
    ?.strings.find(({ path }) => spanOf(path).start < start && start < spanOf(path).end)
  return code.text(file)[string ? spanOf(string.path).start : start - 1] ?? ''
}

/** Changes a shared text for one element only: passes the new text as a prop, or writes it in place of a constant. */
function overrideAtCallSite(
  context: TargetContext,
  { node, steps, literal }: TracedPiece,
  text: string,
): EditOption[] {
  const isWhole = context.rendering.texts.length === 1 && traceText(context, node).length === 1
  if (!literal || literal.translation || !isWhole) return []
  const { code } = context
  const defaulted = steps.find((step) => step.kind === 'default')
  const frame = defaulted?.frame ?? outermostFrameOf(steps)
  const site = requireSite(context, node, frame)
  const script = scriptOf(site)
  const quote = preferredQuote(script, 'attribute')
  const escaped = (syntax: Literal['syntax']): string =>
    encodeLiteral(text, { ...literal, syntax }, escapeOptionsFor(code, script.file, quote))
  // If the component renders the same prop twice, changing the prop would change both texts.
  const isRenderedTwice = context.rendering.lookAlikes.some((it) =>
    context.sitesOf(it).includes(site),
  )
  if (isRenderedTwice || frameSharing(context, node, frame)) return []
  if (defaulted) {
    const open = `${defaulted.name}=${quote}`
    const edit = insertAttribute(site, escaped('jsx-attribute'), [open, '', quote])
    return defaulted.name === 'children' ? [] : [{ edits: [edit], sharing: null }]
  }
  for (const step of steps) {
    let read = step.kind === 'variable' && step.reference
    while (read && read.key === 'object' && read.parentPath) read = read.parentPath
    const braces = read && withWrappers(read)
    if (!braces || !braces.isJSXExpressionContainer()) continue
    const isChild = braces.parent === site.node
    if (!isChild && braces.parentPath.parentPath?.parent !== site.node) continue
    const written = isChild ? escaped('jsx-text') : quote + escaped('jsx-attribute') + quote
    return [{ edits: [replacement(spanOf(braces), written)], sharing: null }]
  }
  return []
}

/** Throws if a text is also its list entry's React key and the new text would duplicate another entry's key. */
function requireUniqueKey(code: Codebase, { node, steps }: TracedPiece, text: string): void {
  const isKey = node.frames.some(({ keys }) => keys.includes(hash(node.text)))
  const entries = isKey ? entryStepsIn(steps).flatMap((it) => it.entries) : []
  const duplicate = entries.find((it) => code.textAt(it).split(/["'`]/).includes(text))
  if (duplicate)
    throwUnsure(
      `The entry at ${code.formatLine(duplicate)} has that text already, and it is their key.`,
    )
}

export function planRetext(
  context: TargetContext,
  { before, after }: GestureOf<'retext'>,
): EditOption[] {
  const pieces = context.rendering.texts.flatMap((node): TracedPiece[] => {
    const segments = catchUnsure(() => traceText(context, node))
    return segments instanceof UnsureError
      ? [{ node, text: withoutSpace(node.text), steps: [], error: segments }]
      : segments.filter(({ text }) => text).map((segment) => ({ ...segment, node }))
  })
  const texts = splitNewText(
    pieces.map(({ text, literal }) => ({ text, isFixed: !literal })),
    oneLine(before),
    oneLine(after),
  )
  if (!texts) {
    const error = pieces.find((it) => it.error)?.error
    if (error) throw error
    throwUnsure('The change is to a computed part of the text, or spans several parts.')
  }
  const changes = pieces.flatMap((piece, index) => {
    const [text, { literal }] = [texts[index], piece]
    return literal && text !== undefined ? { piece, literal, text } : []
  })
  for (const { piece, text } of changes) requireUniqueKey(context.code, piece, text)
  const edits = changes.map(({ literal, text }) => rewriteLiteral(context.code, literal, text))
  const sharings = changes.map(({ piece, literal }) =>
    textSharing(context, piece.node, { ...piece, literal }),
  )
  const sharing = sharings.find(Boolean) ?? null
  const [only] = changes
  const overrides = sharing && only ? overrideAtCallSite(context, only.piece, only.text) : []
  return [{ edits, sharing }, ...overrides]
}
