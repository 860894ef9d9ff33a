/** Sets a style property with Tailwind classes, replacing any classes that set the same property. */
import type { RenderedRule } from '../../model/annotations/rendering.ts'
import { longhandsOf } from '../../model/styles/properties.ts'
import { classesIn } from '../../model/styles/selectors.ts'
import { parseUtility, type UtilityAffixes } from '../../model/styles/tailwind-classes.ts'
import type { JsxPath, Path } from '../code/babel.ts'
import { sourceTextOf, scriptOf, spanOf } from '../code/parsed-scripts.ts'
import { argumentsOf, attributeOf, isCall, unwrap } from '../code/ast-queries.ts'
import { throwUnsure } from '../code/unsure-error.ts'
import {
  classListsOf,
  findClass,
  checkForwarding,
  type ClassToken,
} from '../origins/class-origins.ts'
import { frameSharing } from '../origins/shared-jsx.ts'
import { literalSharing } from '../origins/shared-literal.ts'
import { tailwindClassOf } from '../origins/style-origins.ts'
import { requireSite, type TargetContext } from '../origins/target-context.ts'
import { insertAttribute, preferredQuote } from './jsx-attributes.ts'
import { insertion, replacement, deletion, type EditOption, type TextEdit } from './text-edits.ts'
import type { TailwindTheme } from './tailwind-theme.ts'
import { tailwindClassesFor, type RequestedStyle } from './tailwind-classes-for-style.ts'

const CLASS_JOINER = /^(cn|cx|clsx|classNames|classnames|twMerge|twJoin)$/

/** Whether a Tailwind class would override this non-utility rule: one in a lower layer (v4) or with no class (v3). */
function yieldsToUtilities({ version }: TailwindTheme, rule: RenderedRule): boolean {
  const { kind, selector, isLayered, isImportant } = rule
  if (kind !== 'stylesheet' || isImportant) return false
  // An ancestor's child variant such as `*:p-4` comes later in Tailwind's utilities layer, so it would still win.
  if (classesIn(selector).some(parseUtility)) return false
  return version === 4 ? isLayered : classesIn(selector).length === 0 && !/[#[]/.test(selector)
}

function addToAttribute(site: JsxPath, classes: string, hasClassNameProp: boolean): TextEdit {
  const script = scriptOf(site)
  const attribute = attributeOf(site, 'className')
  const quote = preferredQuote(script, 'attribute')
  if (!attribute?.node.value)
    return hasClassNameProp
      ? throwUnsure('Its classes come through a spread.')
      : insertAttribute(site, classes, [`className=${quote}`, ' ', quote])
  const value = unwrap(attribute.get('value') as Path)
  const isJoined = isCall(value) && CLASS_JOINER.test(sourceTextOf(value.get('callee') as Path))
  const list = [...(isJoined ? argumentsOf(value) : [value])].findLast(
    (it) => it.isStringLiteral() || it.isTemplateLiteral(),
  )
  if (list) {
    const { start, end } = spanOf(list)
    const gap = /\S$/.test(script.text.slice(start + 1, end - 1)) ? ' ' : ''
    return insertion(script.file, end - 1, classes, [gap, ' ', ''])
  }
  const last = isJoined ? argumentsOf(value).at(-1) : undefined
  const string = preferredQuote(script, 'string')
  return last
    ? insertion(script.file, spanOf(last).end, classes, [`, ${string}`, ' ', string])
    : throwUnsure('Its classes are computed.')
}

function removeClass(text: string, written: ClassToken): TextEdit {
  const [before = ''] = /[ \t]+$/.exec(text.slice(0, written.start)) ?? []
  const [after = ''] = before ? [] : (/^[ \t]+/.exec(text.slice(written.end)) ?? [])
  return deletion(written.file, written.start - before.length, written.end + after.length)
}

/** Returns the Tailwind variants, such as `md:`, of the classes that now set a style. Throws if the variants differ. */
function affixesOf(theme: TailwindTheme, winners: RenderedRule[]): UtilityAffixes {
  const plain = { before: '', after: '' }
  const all = winners.map((rule) => {
    const name = tailwindClassOf(rule)
    const affixes = name ? parseUtility(name) : undefined
    if (!affixes && !yieldsToUtilities(theme, rule)) throwUnsure('A class would not win there.')
    return affixes ?? plain
  })
  return new Set(all.map((it) => it.before + it.after)).size > 1
    ? throwUnsure('Its classes have different variants.')
    : (all[0] ?? plain)
}

/** Writes Tailwind classes in the JSX at index `frame` in a target's chain of owners, or in class strings it uses. */
export function setClasses(
  context: TargetContext,
  theme: TailwindTheme,
  wanted: RequestedStyle,
  frame: number,
): EditOption {
  const { code, rendering } = context
  const longhands = longhandsOf(wanted.property)
  const own = rendering.rules.filter(({ isInherited }) => !isInherited)
  const winners = own.filter(({ wins }) => wins.some((it) => longhands.includes(it)))
  const { before, after } = affixesOf(theme, winners)
  const sized =
    wanted.property === 'font-size' && own.find(({ wins }) => wins.includes('font-size'))
  const [lineHeight = ''] = /\/[^/!]+(?=!?$)/.exec((sized && tailwindClassOf(sized)) || '') ?? []
  const classes = tailwindClassesFor(theme, wanted, rendering)
    .map((it) => before + it + lineHeight + after)
    .join(' ')

  // A broader class, such as `p-4` when `padding-top` changes, can stay: Tailwind emits the narrower class after it.
  const replaced = own.flatMap((rule) => {
    const name = tailwindClassOf(rule)
    const sets = Object.keys(rule.values).filter((it) => !it.startsWith('--'))
    const setsOnlyThese = sets.length > 0 && sets.every((it) => longhands.includes(it))
    return name && parseUtility(name)?.before === before && setsOnlyThese ? name : []
  })
  const lists = classListsOf(context, rendering)
  const conflicts = [...new Set(replaced)].map(
    (name) =>
      findClass(lists, name, rendering.classes) ??
      throwUnsure(`The class ${name} is not in the source.`),
  )
  const here = conflicts
    .filter(({ list }) => list.frame === frame)
    .toSorted((a, b) => a.written.start - b.written.start)
  const forwarding = checkForwarding(context, rendering, frame, 'className')
  const isOverriding = conflicts.some(({ list }) => list.frame < frame)
  if (
    conflicts.some(({ list }) => list.frame > frame) ||
    (isOverriding && !forwarding?.isMerged) ||
    (!forwarding && here.length === 0)
  )
    throwUnsure('A class there would not reach the element, or would not win.')

  const [first, ...rest] = here
  if (!first) {
    const hasClassNameProp = rendering.frames[frame]?.given.includes('className') ?? false
    const edit = addToAttribute(requireSite(context, rendering, frame), classes, hasClassNameProp)
    return { edits: [edit], sharing: frameSharing(context, rendering, frame) }
  }
  return {
    edits: [
      replacement(first.written, classes),
      ...rest.map(({ written }) => removeClass(code.text(written.file), written)),
    ],
    sharing: here.map(({ list }) => literalSharing(context, rendering, list)).find(Boolean) ?? null,
  }
}
