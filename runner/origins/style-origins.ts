/** Maps a CSS rule that the browser applied back to the place in the source where it is written. */
import type { RenderedRule } from '../../model/annotations/rendering.ts'
import { longhandsOf } from '../../model/styles/properties.ts'
import { CLASS_SELECTOR, classesIn, splitSelectors } from '../../model/styles/selectors.ts'
import { parseUtility } from '../../model/styles/tailwind-classes.ts'
import type { Declaration, StyleRule } from '../code/style-rules.ts'
import { readStylesheetRules } from '../code/stylesheets.ts'
import { classListsOf, findClass, type ClassList, type ClassToken } from './class-origins.ts'
import {
  globalRulesOf,
  inlineBlocksOf,
  styledBlocksOf,
  type StyleBlock,
} from './css-in-js-blocks.ts'
import type { TargetContext } from './target-context.ts'

export type RuleSource = { kind: 'rule'; rule: StyleRule; block?: StyleBlock | undefined }
type StyleSource = RuleSource | { kind: 'class'; list: ClassList; written: ClassToken }

const normalizeSelector = (selector: string): string =>
  selector
    .replace(/:(global|local)\(([^()]*)\)|:global\s+/g, '$2')
    .replace(/["']/g, '')
    .replace(/\s*([>+~,])\s*/g, '$1')
    .replace(/\s+/g, ' ')
    .replace(/(?<![^\s>+~,])\*(?=[.:#[])/g, '')

/** Compares a source selector with the browser's, allowing for the hash that CSS modules add to class names. */
function isSameSelector(written: string, applied: string, isModule: boolean): boolean {
  const [a, b] = [normalizeSelector(written), normalizeSelector(applied)]
  if (a === b || !isModule) return a === b
  const names = classesIn(b)
  const isScoped = (name: string, index: number): boolean =>
    names[index] === name ||
    new RegExp(
      `^_${name}_[a-z\\d]{5}_\\d+$|^(?!_\\w*_[a-z\\d]{5}_\\d+$)(.*_)?${name}(_|--|$)`,
    ).test(names[index] ?? '')
  const own = classesIn(a)
  return (
    a.replace(CLASS_SELECTOR, '.') === b.replace(CLASS_SELECTOR, '.') &&
    own.every((it) => /^[\w-]+$/.test(it)) &&
    own.every(isScoped)
  )
}

function hasSelectors(
  { selectors, body }: StyleRule,
  applied: string,
  isModule = /\.module\.\w+$/.test(body.file),
): boolean {
  const list = splitSelectors(applied)
  return (
    list.length === selectors.length &&
    selectors.every((it) => list.some((other) => isSameSelector(it, other, isModule)))
  )
}

/** Returns the last declaration in a rule that sets a CSS longhand, directly or through a shorthand. */
export const declarationOf = (rule: StyleRule, longhand: string): Declaration | undefined =>
  rule.declarations.findLast(({ property }) => longhandsOf(property).includes(longhand))

/** Picks one of several source rules with the same selector, using the winning rule's index as the browser saw it. */
function pickRule(candidates: StyleRule[], applied: RenderedRule): StyleRule | undefined {
  const { wins, ordinal, isConditional } = applied
  const [index, count] = ordinal
  const setting = candidates.filter(
    (rule) => wins.length === 0 || wins.some((it) => declarationOf(rule, it)),
  )
  if (setting.length === count && setting[index]?.isConditional === isConditional)
    return setting[index]
  // The source's CSS rules do not match the browser's one to one: a mixin may set the value, or the build adds rules.
  const alike = candidates.filter(
    (rule) =>
      rule.isConditional === isConditional && (setting.includes(rule) || rule.mixinEnd !== null),
  )
  return alike.length === 1 ? alike[0] : undefined
}

function findInStyledBlocks(context: TargetContext, applied: RenderedRule): RuleSource | undefined {
  const [generated = ''] = classesIn(applied.selector)
  const selector = applied.selector.replace(CLASS_SELECTOR, (all, name) =>
    name === generated ? '&' : all,
  )
  const blocks = styledBlocksOf(context, applied.holder ?? context.rendering)
  const matching = (block: StyleBlock): StyleRule[] =>
    block.rules.filter((it) => hasSelectors(it, selector))
  // Emotion merges all style blocks of an element into one class. styled-components generates a class per block.
  const all = blocks.flatMap(matching)
  const isCounted =
    all.filter((it) => applied.wins.some((name) => declarationOf(it, name))).length ===
    applied.ordinal[1]
  for (const candidates of [...(isCounted ? [all] : []), ...blocks.toReversed().map(matching)]) {
    const rule = pickRule(candidates, applied)
    if (rule) return { kind: 'rule', rule, block: blocks.find(({ rules }) => rules.includes(rule)) }
  }
  const global = globalRulesOf(context.code).filter((it) => hasSelectors(it, applied.selector))
  const rule = pickRule(global, applied)
  return rule && { kind: 'rule', rule }
}

function findInStyleObjects(context: TargetContext, applied: RenderedRule): RuleSource | undefined {
  const [block, ...others] = inlineBlocksOf(context, applied.holder ?? context.rendering).filter(
    ({ rules: [rule] }) => applied.wins.some((it) => rule && declarationOf(rule, it)),
  )
  const rule = block?.rules[0]
  return rule && others.length === 0 ? { kind: 'rule', rule, block } : undefined
}

/** Returns the Tailwind class that a browser rule was generated for, or undefined if its selector has none. */
export function tailwindClassOf({ kind, selector }: RenderedRule): string | undefined {
  const name = kind === 'stylesheet' ? classesIn(selector).find(parseUtility) : undefined
  // A class such as `space-y-2` or `*:p-2` styles an element's children, so it is not the styled element's own.
  return name && !/^(\*+|\[&[_>].*\]):/.test(name) ? name : undefined
}

/** Finds the source rule or Tailwind class behind a browser rule. Undefined if it is a library's or is ambiguous. */
export function findStyleSource(
  context: TargetContext,
  applied: RenderedRule,
): StyleSource | undefined {
  if (applied.kind === 'inline') return findInStyleObjects(context, applied)
  if (applied.kind === 'css-in-js') return findInStyledBlocks(context, applied)
  const { code, rendering } = context
  const rules = applied.files.flatMap((file) => readStylesheetRules(code, file))
  const isModule = applied.files.some((it) => /\.module\.\w+$/.test(it))
  const candidates = rules.filter((it) => hasSelectors(it, applied.selector, isModule))
  const name = candidates.length === 0 && tailwindClassOf(applied)
  if (!name) {
    const rule = pickRule(candidates, applied)
    return rule && { kind: 'rule', rule }
  }
  const lists = classListsOf(context, applied.holder ?? rendering)
  const found = findClass(lists, name, applied.holder ? [] : rendering.classes)
  return found && { kind: 'class', ...found }
}
