import type { GestureOf, StyleEdit } from '../../model/annotations/gesture.ts'
import type { RenderedRule } from '../../model/annotations/rendering.ts'
import { isColor, longhandsOf, mainPropertyOf } from '../../model/styles/properties.ts'
import type { Path } from '../code/babel.ts'
import { scriptOf } from '../code/parsed-scripts.ts'
import { parseObjectRules } from '../code/style-rules.ts'
import { attributeOf, unwrap } from '../code/ast-queries.ts'
import { catchUnsure, throwUnsure, UnsureError, throwChanged } from '../code/unsure-error.ts'
import { firstStylingFrame, checkForwarding } from '../origins/class-origins.ts'
import { frameSharing } from '../origins/shared-jsx.ts'
import { blockSharing, ownClassesAndIdOf, ruleSharing } from '../origins/shared-css-rule.ts'
import { styledBlocksOf } from '../origins/css-in-js-blocks.ts'
import { findStyleSource, tailwindClassOf, type RuleSource } from '../origins/style-origins.ts'
import { requireSite, type TargetContext } from '../origins/target-context.ts'
import { longhandValues, requireValues, formatValues } from './css-values.ts'
import { formatObjectMember, setDeclaration, type StyleToSet } from './css-declarations.ts'
import { insertAttribute } from './jsx-attributes.ts'
import { setInNestedRule } from './nested-css-rule.ts'
import { setClasses } from './tailwind-edits.ts'
import type { TailwindTheme } from './tailwind-theme.ts'
import type { RequestedStyle } from './tailwind-classes-for-style.ts'
import type { EditOption } from './text-edits.ts'
import { requireUnchangedStyles } from './verify-styles.ts'

/** At how many levels of an element's owners the built-in editor tries to add a `className` or `style` prop. */
const MAX_FRAMES = 4

type ResolvedStyle = RequestedStyle & StyleToSet

/** Decides how to write a style value: as a CSS variable if the user chose one, or if exactly one has that colour. */
function resolveStyle({ rendering }: TargetContext, change: StyleEdit): ResolvedStyle {
  const { property, after, token } = change
  if (!mainPropertyOf(property))
    throwUnsure(`${property} is not one of the properties that need no agent.`)
  const values = requireValues(property, after, rendering)
  const variables = Object.keys(rendering.variables).filter(
    (name) =>
      /^--[\w-]+$/.test(name) &&
      String(longhandValues(property, `var(${name})`, rendering)) === String(values),
  )
  const variable =
    variables.find((it) => it === token) ??
    (isColor(property) && variables.length === 1 ? variables[0] : undefined)
  const isVariable = token?.startsWith('--')
  return {
    property,
    values,
    token: isVariable ? variable : token,
    valueFor: (replaced) =>
      variable ? `var(${variable})` : formatValues(values, replaced, rendering),
  }
}

function setInStyleProp(context: TargetContext, wanted: ResolvedStyle, frame: number): EditOption {
  const { code, rendering } = context
  if (!checkForwarding(context, rendering, frame, 'style'))
    throwUnsure('Its component does not pass a style on.')
  const site = requireSite(context, rendering, frame)
  const sharing = frameSharing(context, rendering, frame)
  const attribute = attributeOf(site, 'style')
  const object = attribute?.node.value ? unwrap(attribute.get('value') as Path) : undefined
  const [rule] = object?.isObjectExpression() ? parseObjectRules(object, ['&']) : []
  if (rule) return { edits: setDeclaration(code, rule, wanted, true), sharing }
  // A new `style` prop must not clash with one that this JSX, or a component inside it, already passes on.
  const hasOther = rendering.frames.some(
    ({ given, reachesNode }, at) =>
      given.includes('style') && (reachesNode || at === frame) && at <= frame,
  )
  if (attribute ?? hasOther) throwUnsure('Its style is computed.')
  const member = formatObjectMember(scriptOf(site), wanted.property, wanted.valueFor(''), true)
  return { edits: [insertAttribute(site, member, ['style={{ ', ', ', ' }}'])], sharing }
}

/** Lists strategies for setting a CSS property, best first: where it is set now, then ever more local overrides. */
function listStrategies(
  context: TargetContext,
  theme: TailwindTheme | null,
  wanted: ResolvedStyle,
): (() => EditOption)[] {
  const { code, rendering } = context
  const longhands = longhandsOf(wanted.property)
  const own = rendering.rules.filter(({ isInherited }) => !isInherited)
  const winners = own.filter(({ wins }) => wins.some((it) => longhands.includes(it)))
  const [strongest] = winners
  const written = strongest && findStyleSource(context, strongest)
  requireUnchangedStyles(context, longhands)
  const lowest = firstStylingFrame(rendering)
  const frames =
    lowest === -1 ? [] : [...rendering.frames.keys()].slice(lowest, lowest + MAX_FRAMES)
  const missingClass = theme && strongest && !written && tailwindClassOf(strongest)
  const nearest = rendering.frames.slice(0, MAX_FRAMES)
  if (missingClass && nearest.some(({ source }) => context.isRewritten(source)))
    throwChanged(`The class ${missingClass}`)

  const inRule = (applied: RenderedRule, source: RuleSource) => (): EditOption => ({
    edits: setDeclaration(code, source.rule, wanted, applied.kind === 'inline'),
    sharing: ruleSharing(context, applied, source),
  })
  // A CSS reset such as `* { margin: 0 }` may be a value's origin, but editing it would restyle the whole page.
  const isReset =
    written?.kind === 'rule' &&
    written.rule.selectors.some((it) => /^(\*|html|body|:root)$/.test(it))
  const atOrigin =
    strongest && written?.kind === 'rule' && !isReset ? [inRule(strongest, written)] : []
  if (strongest?.kind === 'inline') return atOrigin
  const asClasses = theme
    ? frames.map((frame) => () => setClasses(context, theme, wanted, frame))
    : []
  if (winners.some(({ isImportant }) => isImportant))
    return winners.length > 1 ? asClasses : [...atOrigin, ...asClasses]

  const inStrongerRules = own.slice(0, strongest && own.indexOf(strongest)).flatMap((applied) => {
    if (applied.isConditional || applied.holder || applied.kind === 'inline') return []
    const found = findStyleSource(context, applied)
    if (found?.kind !== 'rule') return []
    const { block, rule } = found
    const isOwnRule = block ? String(rule.selectors) === '&' : ownClassesAndIdOf(rule).length > 0
    return isOwnRule ? [inRule(applied, found)] : []
  })
  const block = strongest ? undefined : styledBlocksOf(context, rendering).at(-1)
  const inBlock = (block?.rules.slice(0, 1) ?? []).map((rule) => () => ({
    edits: setDeclaration(code, rule, wanted),
    sharing: block ? blockSharing(context, rendering, block) : null,
  }))
  const inRules = [...inBlock, ...inStrongerRules]
  return [
    ...atOrigin,
    ...(own.some(tailwindClassOf) ? [...asClasses, ...inRules] : [...inRules, ...asClasses]),
    ...frames.map((frame) => () => setInStyleProp(context, wanted, frame)),
    ...(lowest === -1 ? [() => setInNestedRule(context, wanted, winners)] : []),
  ]
}

/** Returns the first workable edit for a style change and, if that affects other elements, the first that does not. */
function planStyleChange(
  context: TargetContext,
  theme: TailwindTheme | null,
  change: StyleEdit,
): EditOption[] {
  const options: EditOption[] = []
  let firstError: UnsureError | undefined
  for (const strategy of listStrategies(context, theme, resolveStyle(context, change))) {
    const option = catchUnsure(strategy)
    if (option instanceof UnsureError) firstError ??= option
    else if (!option.sharing) return [...options, option]
    else if (options.length === 0) options.push(option)
  }
  if (options.length > 0) return options
  return throwUnsure(
    `There is no safe place to set ${change.property}. ${firstError?.message ?? 'A library draws this element, or sets that property itself.'}`,
  )
}

export function planRestyle(
  context: TargetContext,
  { changes }: GestureOf<'restyle'>,
  theme: TailwindTheme | null,
): EditOption[] {
  requireSite(context, context.rendering, 0)
  if (!context.target.rendering) throwUnsure("The note has no record of the element's styles.")
  const set = changes.flatMap(({ property }) => longhandsOf(property))
  if (new Set(set).size < set.length) throwUnsure('Two of the changes set the same property.')
  const each = changes.map((change) => planStyleChange(context, theme, change))
  const combine = (options: (EditOption | undefined)[]): EditOption[] => {
    if (!options.every((it) => it !== undefined)) return []
    const sharing = options.find((it) => it.sharing)?.sharing ?? null
    return [{ edits: options.flatMap(({ edits }) => edits), sharing }]
  }
  return [
    ...combine(each.map(([first]) => first)),
    ...combine(each.map((options) => options.find(({ sharing }) => !sharing))),
  ]
}
