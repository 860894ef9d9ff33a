import type { GestureOf, StyleEdit } from '../../model/gesture.ts'
import type { RenderedRule } from '../../model/rendering.ts'
import { isColor, longhandsOf, mainPropertyOf } from '../../model/styles/properties.ts'
import type { Path } from '../code/babel.ts'
import { scriptOf } from '../code/scripts.ts'
import { rulesOfObject } from '../code/style-rules.ts'
import { attributeOf, unwrap } from '../code/syntax.ts'
import { orUnsure, unsure, UnsureError } from '../code/unsure.ts'
import { firstReaching, forwardingOf } from '../origins/class-names.ts'
import { frameSharing } from '../origins/shared-jsx.ts'
import { blockSharing, ownNamesOf, ruleSharing } from '../origins/shared-rule.ts'
import { styledBlocksOf } from '../origins/style-blocks.ts'
import { findWritten, utilityOf, type WrittenRule } from '../origins/styles.ts'
import { siteAt, type Subject } from '../origins/subject.ts'
import { longhandValues, requireValues, spell } from './css-values.ts'
import { objectMember, setDeclaration, type NewValue } from './declarations.ts'
import { newAttribute } from './jsx-attributes.ts'
import { inNestedRule } from './nested-rule.ts'
import { setClasses } from './tailwind/set-classes.ts'
import type { Theme } from './tailwind/theme.ts'
import type { WantedStyle } from './tailwind/utilities.ts'
import type { EditOption } from './text-edits.ts'
import { requireUnchangedStyles } from './unchanged-styles.ts'

/** The number of nested call sites at which the editor tries to add a `className` or `style` prop. */
const MAX_FRAMES = 4

type Wanted = WantedStyle & { valueFor: NewValue }

/**
 * Resolves a requested style. It is written as a CSS variable if the user chose that variable, or if it is a colour
 * that exactly one variable has.
 */
function wantedBy({ rendering }: Subject, { property, after, token }: StyleEdit): Wanted {
  if (!mainPropertyOf(property))
    unsure(`${property} is not one of the properties that need no agent.`)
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
    valueFor: (replaced) => (variable ? `var(${variable})` : spell(values, replaced, rendering)),
  }
}

function inRule(
  subject: Subject,
  { property, valueFor }: Wanted,
  applied: RenderedRule,
  written: WrittenRule,
): EditOption {
  const isInline = applied.kind === 'inline'
  const edits = setDeclaration(subject.code, written.rule, property, valueFor, isInline)
  return { edits, sharing: ruleSharing(subject, applied, written) }
}

function inStyleProp(subject: Subject, { property, valueFor }: Wanted, frame: number): EditOption {
  const { code, rendering } = subject
  if (!forwardingOf(subject, rendering, frame, 'style'))
    unsure('Its component does not pass a style on.')
  const site = siteAt(subject, rendering, frame)
  const sharing = frameSharing(subject, rendering, frame)
  const attribute = attributeOf(site, 'style')
  const object = attribute?.node.value ? unwrap(attribute.get('value') as Path) : undefined
  const [rule] = object?.isObjectExpression() ? rulesOfObject(object, ['&']) : []
  if (rule) return { edits: setDeclaration(code, rule, property, valueFor, true), sharing }
  // A new `style` prop must not clash with one that this JSX, or a component inside it, already passes on.
  const hasOther = rendering.frames.some(
    ({ given, reachesNode }, at) =>
      given.includes('style') && (reachesNode || at === frame) && at <= frame,
  )
  if (attribute ?? hasOther) unsure('Its style is computed.')
  const member = objectMember(scriptOf(site), property, valueFor(''), true)
  return { edits: [newAttribute(site, member, ['style={{ ', ', ', ' }}'])], sharing }
}

/** Lists strategies for setting a CSS property, best first: where it is set now, then ever more local overrides. */
function waysToSet(subject: Subject, theme: Theme | null, wanted: Wanted): (() => EditOption)[] {
  const { code, rendering } = subject
  const longhands = longhandsOf(wanted.property)
  const own = rendering.rules.filter(({ isInherited }) => !isInherited)
  const winners = own.filter(({ wins }) => wins.some((it) => longhands.includes(it)))
  const [strongest] = winners
  const written = strongest && findWritten(subject, strongest)
  requireUnchangedStyles(subject, longhands)
  const lowest = firstReaching(rendering)
  const frames =
    lowest === -1 ? [] : [...rendering.frames.keys()].slice(lowest, lowest + MAX_FRAMES)
  const isClassGone = theme && strongest && !written && utilityOf(strongest)
  if (
    isClassGone &&
    rendering.frames.slice(0, MAX_FRAMES).some(({ source }) => subject.isRewritten(source))
  )
    unsure(`The class ${isClassGone} has changed since the note was written.`)

  // A CSS reset such as `* { margin: 0 }` may be a value's origin, but editing it would restyle the whole page.
  const isReset =
    written?.kind === 'rule' &&
    written.rule.selectors.some((it) => /^(\*|html|body|:root)$/.test(it))
  const atOrigin =
    strongest && written?.kind === 'rule' && !isReset
      ? [() => inRule(subject, wanted, strongest, written)]
      : []
  if (strongest?.kind === 'inline') return atOrigin
  const asClasses = theme
    ? frames.map((frame) => () => setClasses(subject, theme, wanted, frame))
    : []
  if (winners.some(({ isImportant }) => isImportant))
    return winners.length > 1 ? asClasses : [...atOrigin, ...asClasses]

  const inStrongerRules = own.slice(0, strongest && own.indexOf(strongest)).flatMap((applied) => {
    const found =
      applied.isConditional || applied.holder || applied.kind === 'inline'
        ? undefined
        : findWritten(subject, applied)
    const isOwnRule =
      found?.kind === 'rule' &&
      (found.block ? String(found.rule.selectors) === '&' : ownNamesOf(found.rule).length > 0)
    return isOwnRule ? [() => inRule(subject, wanted, applied, found)] : []
  })
  const block = strongest ? undefined : styledBlocksOf(subject, rendering).at(-1)
  const inBlock = (block?.rules.slice(0, 1) ?? []).map((rule) => () => ({
    edits: setDeclaration(code, rule, wanted.property, wanted.valueFor),
    sharing: block ? blockSharing(subject, rendering, block) : null,
  }))
  const inRules = [...inBlock, ...inStrongerRules]
  return [
    ...atOrigin,
    ...(own.some(utilityOf) ? [...asClasses, ...inRules] : [...inRules, ...asClasses]),
    ...frames.map((frame) => () => inStyleProp(subject, wanted, frame)),
    ...(lowest === -1
      ? [() => inNestedRule(subject, wanted.property, wanted.valueFor, winners)]
      : []),
  ]
}

/** Returns the first workable edit for a style change and, if that affects other elements, the first that does not. */
function optionsFor(subject: Subject, theme: Theme | null, change: StyleEdit): EditOption[] {
  const options: EditOption[] = []
  let doubt: UnsureError | undefined
  for (const way of waysToSet(subject, theme, wantedBy(subject, change))) {
    const option = orUnsure(way)
    if (option instanceof UnsureError) doubt ??= option
    else if (!option.sharing) return [...options, option]
    else if (options.length === 0) options.push(option)
  }
  if (options.length > 0) return options
  return unsure(
    `There is no safe place to set ${change.property}. ${doubt?.message ?? 'A library draws this element, or sets that property itself.'}`,
  )
}

export function planRestyle(
  subject: Subject,
  { changes }: GestureOf<'restyle'>,
  theme: Theme | null,
): EditOption[] {
  siteAt(subject, subject.rendering, 0)
  if (!subject.target.rendering) unsure("The note has no record of the element's styles.")
  const set = changes.flatMap(({ property }) => longhandsOf(property))
  if (new Set(set).size < set.length) unsure('Two of the changes set the same property.')
  const each = changes.map((change) => optionsFor(subject, theme, change))
  const together = (options: (EditOption | undefined)[]): EditOption[] => {
    if (!options.every((it) => it !== undefined)) return []
    const sharing = options.find((it) => it.sharing)?.sharing ?? null
    return [{ edits: options.flatMap(({ edits }) => edits), sharing }]
  }
  return [
    ...together(each.map(([first]) => first)),
    ...together(each.map((options) => options.find(({ sharing }) => !sharing))),
  ]
}
