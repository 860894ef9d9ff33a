/** Detects which other elements or code an edit to a source literal would affect. */
import type { Sharing } from '../../model/annotations/origins.ts'
import type { Chain } from '../../model/annotations/rendering.ts'
import type { Path } from '../code/babel.ts'
import type { Literal, Translation } from '../code/literal.ts'
import { catalogsOf } from '../code/translation-catalogs.ts'
import type { Codebase } from '../code/codebase.ts'
import { entryStepsIn, outermostFrameOf, type TraceStep } from '../code/evaluate/values.ts'
import { sourceTextOf, isSameSpan, spanOf, type Span } from '../code/parsed-scripts.ts'
import {
  attributesOf,
  isCall,
  isMember,
  memberNameOf,
  tagOf,
  withWrappers,
} from '../code/ast-queries.ts'
import { ignoreUnsure, throwUnsure } from '../code/unsure-error.ts'
import { otherUsesOf } from './literal-uses.ts'
import { codeSharing, frameSharing, createSharing, alsoUsedAt } from './shared-jsx.ts'
import { requireSite, type TargetContext } from './target-context.ts'
import { traceText } from './trace-text.ts'

type TracedLiteral = { literal: Literal; steps: TraceStep[] }

const isInside = (inner: Span, outer: Span): boolean =>
  inner.file === outer.file && inner.start >= outer.start && inner.end <= outer.end

function pathOfLiteral(code: Codebase, literal: Span): Path | undefined {
  const { strings = [], elements = [] } = code.script(literal.file) ?? {}
  const contains = (path: Path): boolean => isInside(literal, spanOf(path))
  return strings.map(({ path }) => path).find(contains) ?? elements.findLast(contains)
}

/** Detects whether the code that contains a literal, or passes it to JSX, also runs for other elements. */
function placeSharing(context: TargetContext, chain: Chain, traced: TracedLiteral): Sharing | null {
  const { literal, steps } = traced
  const frame = outermostFrameOf(steps)
  const ignoredLoops = entryStepsIn(steps).map(({ loop }) => loop)
  const written = literal.translation?.keyLiterals.at(-1) ?? literal
  const own = pathOfLiteral(context.code, written)
  const isInSite = isInside(written, spanOf(requireSite(context, chain, frame)))
  const lookups = steps.flatMap(
    (it) => (it.kind === 'lookup' && codeSharing(context.code, it.path)) || [],
  )
  if (lookups[0]) return lookups[0]
  return own?.getFunctionParent() && !isInSite && ignoredLoops.length === 0
    ? codeSharing(context.code, own)
    : frameSharing(context, chain, frame, ignoredLoops)
}

function translationKeySharing(
  code: Codebase,
  { key, keyLiterals }: Translation,
  catalog: string,
): Sharing | null {
  const stem = key.replace(/[^.]*$/, '')
  const scripts = [key.slice(stem.length), ...(stem ? [`${stem}\${`] : [])].flatMap((it) =>
    code.scriptsContaining(it),
  )
  const uses = [...new Set(scripts)].flatMap(({ strings, text }) =>
    strings.flatMap(({ value, path }) => {
      const bare = value.replace(/^[\w/-]+:/, '')
      // A translation key may be split: a prefix is passed to the hook, and the rest to the `t` call.
      const prefix = key.endsWith(`.${bare}`) && key.slice(0, -bare.length - 1)
      const isKey =
        bare === key ||
        (bare === stem && path.isTemplateElement() && stem !== '') ||
        (prefix && ['"', "'", '`'].some((it) => text.includes(it + prefix + it)))
      return isKey && mayBeKey(path, key) && !keyLiterals.some((it) => isInside(it, spanOf(path)))
        ? path
        : []
    }),
  )
  const isNested = catalogsOf(code).some(
    ({ file }) => file === catalog && code.text(file).includes(`$t(${key}`),
  )
  if (uses.length === 0 && !isNested) return null
  const count = uses.length + Number(isNested) + 1
  return createSharing(code, `The key ${key} is used in ${count} places`, uses)
}

/** Whether a string may be a translation key. One with no dot must be a call's first argument or a message id. */
function mayBeKey(path: Path, key: string): boolean {
  const { parentPath: parent, key: position } = withWrappers(path)
  if (key.includes('.') || !parent) return true
  if (parent.isJSXAttribute() && /^<[a-z]/.test(sourceTextOf(parent.parentPath))) return false
  return isCall(parent) ? position === 0 : /^(id|i18nKey)\b/.test(sourceTextOf(parent))
}

/** Finds another literal with the same text that is used in a comparison, as a lookup key or as a type. */
function findComparison(code: Codebase, literal: Literal): Path | undefined {
  const literalText = code.textAt(literal)
  const compares = (path: Path): boolean => {
    const { parentPath: parent, key } = withWrappers(path)
    const callee = parent && isCall(parent) ? (parent.get('callee') as Path) : null
    if (callee)
      return /^(useState|includes|indexOf|has|get)$/.test(
        isMember(callee) ? (memberNameOf(callee) ?? '') : sourceTextOf(callee),
      )
    const isEquality = parent?.isBinaryExpression() && parent.node.operator.includes('==')
    return Boolean(
      isEquality || parent?.isTSLiteralType() || parent?.isSwitchCase() || key === 'property',
    )
  }
  return code
    .stringsOfScriptsContaining(literalText)
    .find(
      ({ value, path }) =>
        value === literalText && !isInside(literal, spanOf(path)) && compares(path),
    )?.path
}

/** Describes what else an edit to a literal would change. Throws if program logic depends on the literal's value. */
export function literalSharing(
  context: TargetContext,
  chain: Chain,
  traced: TracedLiteral,
): Sharing | null {
  const { code } = context
  const { literal, steps } = traced
  const uses = otherUsesOf(code, steps)
  const logic = uses.find(({ kind }) => kind === 'logic')?.path
  if (logic)
    throwUnsure(
      `The code also uses that value at ${code.formatLine(logic)}, and not only to show it.`,
    )
  const displayUses = uses
    .filter(({ kind, isGlobal }) => kind === 'derived' || isGlobal)
    .map(({ path }) => path)
  return (
    placeSharing(context, chain, traced) ??
    (literal.translation ? translationKeySharing(code, literal.translation, literal.file) : null) ??
    alsoUsedAt(code, 'The same value is also shown', displayUses)
  )
}

/** Describes what else an edit to a text's literal would change, including similar texts elsewhere on the page. */
export function textSharing(
  context: TargetContext,
  chain: Chain & { text: string },
  traced: TracedLiteral,
): Sharing | null {
  const { code, rendering } = context
  const { literal, steps } = traced
  const isData =
    !literal.translation &&
    !literal.syntax.startsWith('jsx') &&
    steps.some(({ kind }) => kind === 'variable')
  const site = requireSite(context, chain, 0)
  if (
    sourceTextOf(tagOf(site)) === 'option' &&
    attributesOf(site).every((it) => /^key\b/.test(sourceTextOf(it)))
  )
    throwUnsure('This option has no value, so its text is what the form sends.')
  const compared = isData && literal.syntax !== 'number' && findComparison(code, literal)
  if (compared)
    throwUnsure(`The code compares with the same words at ${code.formatLine(compared)}.`)
  const sharing = literalSharing(context, chain, traced)
  const selectors = rendering.lookAlikes.flatMap((other) => {
    const segments = ignoreUnsure(() => traceText(context, other))
    // If the other text cannot be traced but is equal, assume that it comes from the same literal.
    const isShared = segments
      ? segments.some((it) => it.literal && isSameSpan(it.literal, literal))
      : isData && other.text === chain.text
    return isShared ? other.selector : []
  })
  if (selectors.length === 0) return sharing
  const reason = `It is on this page ${selectors.length + 1} times`
  return { ...(sharing ?? createSharing(code, reason)), selectors }
}
