import type { GestureOf } from '../../model/gesture.ts'
import { hash } from '../../model/hash.ts'
import type { RenderedText } from '../../model/rendering.ts'
import { oneLine, withoutSpace } from '../../model/text.ts'
import { readContent } from '../../server/project/text-files.ts'
import type { Codebase } from '../code/codebase.ts'
import { entriesIn, frameOf, type Literal } from '../code/evaluate/values.ts'
import { charactersOf, encodeLiteral, type Character, type Spelling } from '../code/literals.ts'
import { scriptOf, spanOf } from '../code/scripts.ts'
import { withWrappers } from '../code/syntax.ts'
import { orUnsure, unsure, UnsureError } from '../code/unsure.ts'
import { frameSharing } from '../origins/shared-jsx.ts'
import { textSharing } from '../origins/shared-literal.ts'
import { siteAt, type Subject } from '../origins/subject.ts'
import { traceText, type Segment } from '../origins/text.ts'
import { newAttribute, quoteIn } from './jsx-attributes.ts'
import { splitNewText } from './split-text.ts'
import { replacement, type EditOption, type TextEdit } from './text-edits.ts'

type Piece = Segment & { node: RenderedText; doubt?: UnsureError }

function spellingIn(code: Codebase, file: string, quote: string): Spelling {
  return { quote, isAsciiOnly: readContent(code.root, file)?.encoding === 'windows-1252' }
}

/** Rewrites only the changed part of a literal, so that line breaks and escapes in the rest are preserved. */
function rewriteLiteral(code: Codebase, literal: Literal, text: string): TextEdit {
  if (literal.syntax === 'number')
    return String(Number(text)) === text
      ? replacement(literal, text)
      : unsure(`${code.lineOf(literal)} has a number, and the new text is none.`)
  const source = code.text(literal.file)
  const all = charactersOf(source.slice(literal.start, literal.end), literal)
  const isInk = ({ decoded }: { decoded: string }): boolean => decoded.trim() !== ''
  const [first, last] = [all.findIndex(isInk), all.findLastIndex(isInk) + 1]
  const slice = (start: number, end: number, as: keyof Character): string =>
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
    unsure(`The change spans a line break in the text at ${code.lineOf(literal)}.`)
  const offsetOf = (index: number): number => literal.start + slice(0, index, 'raw').length
  const quote = literal.syntax === 'json' ? '"' : quoteAround(code, literal)
  const spelling = spellingIn(code, literal.file, quote)
  return replacement(
    { file: literal.file, start: offsetOf(from), end: offsetOf(to) },
    encodeLiteral(rest, literal, spelling),
  )
}

/** Returns the quote of the string around a literal, which may be just a part of a translation message. */
function quoteAround(code: Codebase, { file, start }: Literal): string {
  const string = code
    .script(file)
    ?.strings.find(({ path }) => spanOf(path).start < start && start < spanOf(path).end)
  return code.text(file)[string ? spanOf(string.path).start : start - 1] ?? ''
}

/** Changes one use of a shared literal: passes the new text as a prop, or inlines it in place of the constant. */
function forThisUse(subject: Subject, { node, steps, literal }: Piece, text: string): EditOption[] {
  const isWhole = subject.rendering.texts.length === 1 && traceText(subject, node).length === 1
  if (!literal || literal.translation || !isWhole) return []
  const { code } = subject
  const defaulted = steps.find((step) => step.kind === 'default')
  const frame = defaulted?.frame ?? frameOf(steps)
  const site = siteAt(subject, node, frame)
  const script = scriptOf(site)
  const quote = quoteIn(script, 'attribute')
  const escaped = (syntax: Literal['syntax']): string =>
    encodeLiteral(text, { ...literal, syntax }, spellingIn(code, script.file, quote))
  // If the component renders the same prop twice, changing the prop would change both texts.
  const isShownTwice = subject.rendering.lookAlikes.some((it) => subject.sitesOf(it).includes(site))
  if (isShownTwice || frameSharing(subject, node, frame)) return []
  if (defaulted) {
    const open = `${defaulted.name}=${quote}`
    const edit = newAttribute(site, escaped('jsx-attribute'), [open, '', quote])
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
function requireOwnKey(code: Codebase, { node, steps }: Piece, text: string): void {
  const isKey = node.frames.some(({ keys }) => keys.includes(hash(node.text)))
  const entries = isKey ? entriesIn(steps).flatMap((it) => it.entries) : []
  const twin = entries.find(({ file, start, end }) =>
    code.text(file).slice(start, end).split(/["'`]/).includes(text),
  )
  if (twin) unsure(`The entry at ${code.lineOf(twin)} has that text already, and it is their key.`)
}

export function planRetext(subject: Subject, { before, after }: GestureOf<'retext'>): EditOption[] {
  const pieces = subject.rendering.texts.flatMap((node): Piece[] => {
    const segments = orUnsure(() => traceText(subject, node))
    return segments instanceof UnsureError
      ? [{ node, text: withoutSpace(node.text), steps: [], doubt: segments }]
      : segments.filter(({ text }) => text).map((segment) => ({ ...segment, node }))
  })
  const texts = splitNewText(
    pieces.map(({ text, literal }) => ({ text, isFixed: !literal })),
    oneLine(before),
    oneLine(after),
  )
  if (!texts) {
    const doubt = pieces.find((it) => it.doubt)?.doubt
    throw (
      doubt ??
      new UnsureError('The change is to a computed part of the text, or spans several parts.')
    )
  }
  const changes = pieces.flatMap((piece, index) => {
    const [text, { literal }] = [texts[index], piece]
    return literal && text !== undefined ? { piece, literal, text } : []
  })
  for (const { piece, text } of changes) requireOwnKey(subject.code, piece, text)
  const edits = changes.map(({ literal, text }) => rewriteLiteral(subject.code, literal, text))
  const sharings = changes.map(({ piece, literal }) =>
    textSharing(subject, piece.node, { ...piece, literal }),
  )
  const sharing = sharings.find(Boolean) ?? null
  const [only] = changes
  return [
    { edits, sharing },
    ...(sharing && only ? forThisUse(subject, only.piece, only.text) : []),
  ]
}
