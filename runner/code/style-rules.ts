/** Parses stylesheets, CSS-in-JS templates and style objects into a common `StyleRule` form. */
import type { types } from '@babel/core'
import { CssSyntaxError, type Container, type Declaration as CssDeclaration } from 'postcss'
import { parse } from 'postcss-scss'
import { nestSelectors } from '../../model/styles/selectors.ts'
import type { Path, ObjectPath } from './babel.ts'
import { sourceTextOf, spanOf, type Span } from './parsed-scripts.ts'
import { nameOf, unwrap } from './ast-queries.ts'

/** One `property: value` pair of a style rule. Its range excludes the trailing `;` or `,`. */
export type Declaration = Span & {
  property: string
  /** The value's source text, not evaluated. */
  value: string
  valueSpan: Span
}

export type StyleRule = {
  syntax: 'css' | 'object'
  /** The rule's selectors, with nesting resolved. In CSS-in-JS, `&` means the styled element itself. */
  selectors: string[]
  isConditional: boolean
  /** The source range between the rule's braces or backticks. */
  body: Span
  declarations: Declaration[]
  /** The end offset of the rule's last mixin or object spread, which may set any property. Null if it has none. */
  mixinEnd: number | null
}

/** Matches at-rules such as `@mixin` and `@keyframes`, which define something and style no element directly. */
const DEFINING_AT_RULE = /^(mixin|function|font-face|(-\w+-)?keyframes|property)$/
const CONDITIONAL_AT_RULE = /^(media|supports|container|include|if|else|variant|screen)$/
/** Builds a CSS comment to replace a `${…}` that is a whole statement. The shortest, `${a}`, has four characters. */
const mixinPlaceholder = (length: number): string => `/*${'$'.repeat(length - 4)}*/`
const MIXIN_PLACEHOLDER = /^\/\*\$*\*\//

function collectRules(
  container: Container,
  text: string,
  span: Span,
  outer: Pick<StyleRule, 'selectors' | 'isConditional'>,
): StyleRule[] {
  const at = (offset: number | undefined): number => span.start + (offset ?? 0)
  const between = (from: number, to: number): Span => ({ ...span, start: at(from), end: at(to) })
  const { nodes = [], source, type } = container
  const toDeclaration = ({ prop, raws, source: own, important }: CssDeclaration): Declaration => {
    const from = own?.start?.offset ?? 0
    const whole = text.slice(from, own?.end?.offset).replace(/\s*;?\s*$/, '')
    const valueStart = prop.length + (raws.between?.length ?? 0)
    const value = (important ? whole.replace(/\s*!\s*important$/i, '') : whole).slice(valueStart)
    const valueSpan = between(from + valueStart, from + valueStart + value.length)
    const property = prop.startsWith('--') ? prop : prop.toLowerCase()
    return { ...between(from, from + whole.length), property, value, valueSpan }
  }
  const mixin = nodes.findLast((it) =>
    it.type === 'atrule'
      ? /^(include|apply|extend)$/.test(it.name) && !it.nodes
      : MIXIN_PLACEHOLDER.test(text.slice(it.source?.start?.offset)),
  )
  const contentStart = nodes[0]?.source?.start?.offset ?? source?.end?.offset ?? 0
  const opening = text.lastIndexOf('{', contentStart - 1)
  const own: StyleRule = {
    ...outer,
    syntax: 'css',
    body: type === 'root' ? span : between(opening + 1, (source?.end?.offset ?? 1) - 1),
    declarations: nodes.flatMap((it) => (it.type === 'decl' ? toDeclaration(it) : [])),
    mixinEnd: mixin ? at(mixin.source?.end?.offset) : null,
  }
  const nested = nodes.flatMap((it) => {
    if (it.type === 'rule') {
      const selectors = nestSelectors(outer.selectors, it.selector)
      return collectRules(it, text, span, { ...outer, selectors })
    }
    if (it.type !== 'atrule' || !it.nodes || DEFINING_AT_RULE.test(it.name)) return []
    // Tailwind emits the variables of `@theme` on `:root` and `:host`.
    const selectors = it.name === 'theme' ? [':root', ':host'] : outer.selectors
    const isConditional = outer.isConditional || CONDITIONAL_AT_RULE.test(it.name)
    return collectRules(it, text, span, { selectors, isConditional })
  })
  return [...(own.selectors.length > 0 ? [own] : []), ...nested]
}

/** Parses CSS or Sass into style rules. Returns no rules on a syntax error. */
export function parseCssRules(text: string, span: Span, selectors: string[] = []): StyleRule[] {
  try {
    const root = parse(text, { map: false })
    return collectRules(root, text, span, { selectors, isConditional: false })
  } catch (error) {
    if (error instanceof CssSyntaxError) return []
    throw error
  }
}

/** Parses a CSS-in-JS template. Each `${…}` becomes a placeholder of equal length, so source offsets stay valid. */
export function parseTemplateRules(
  template: Path<types.TemplateLiteral>,
  selectors: string[],
): StyleRule[] {
  const { file, start, end } = spanOf(template)
  const source = sourceTextOf(template).slice(1, -1)
  const quasis = template.node.quasis.map(
    (it) => [(it.start ?? 0) - start - 1, (it.end ?? 0) - start - 1] as const,
  )
  let css = ''
  for (const [index, [from, to]] of quasis.entries()) {
    css += source.slice(from, to)
    const [next] = quasis[index + 1] ?? []
    if (next === undefined) break
    const isMixin =
      /(^|[;{}]|\*\/)\s*$/.test(css) && /^[ \t]*(;|\n(?!\s*\{)|\}|$)/.test(source.slice(next))
    css += isMixin ? mixinPlaceholder(next - to) : 'x'.repeat(next - to)
  }
  const withSource = (it: Declaration): Declaration => ({
    ...it,
    value: source.slice(it.valueSpan.start - start - 1, it.valueSpan.end - start - 1),
  })
  return parseCssRules(css, { file, start: start + 1, end: end - 1 }, selectors).map((rule) => ({
    ...rule,
    declarations: rule.declarations.map(withSource),
  }))
}

/** Converts a style object's key to a CSS property name, including MUI's `sx` shorthands such as `px` and `bgcolor`. */
function propertyOfKey(key: string): string {
  const [, box, side] = /^([pm])([trblxy]?)$/.exec(key) ?? []
  const sides = { t: '-top', r: '-right', b: '-bottom', l: '-left', x: '-inline', y: '-block' }
  if (box)
    return (box === 'p' ? 'padding' : 'margin') + (side ? sides[side as keyof typeof sides] : '')
  if (key === 'bgcolor') return 'background-color'
  return key.startsWith('--') ? key : key.replace(/[A-Z]/g, (it) => `-${it.toLowerCase()}`)
}

export function parseObjectRules(
  object: ObjectPath,
  selectors: string[],
  isConditional = false,
): StyleRule[] {
  const { file, start, end } = spanOf(object)
  const rule: StyleRule = {
    syntax: 'object',
    selectors,
    isConditional,
    body: { file, start: start + 1, end: end - 1 },
    declarations: [],
    mixinEnd: null,
  }
  const nested: StyleRule[] = []
  for (const member of object.get('properties')) {
    if (!member.isObjectProperty()) {
      rule.mixinEnd = spanOf(member).end
      continue
    }
    const key = nameOf(member.node.key, member.node.computed)
    const value = unwrap(member.get('value'))
    const isCondition = key === undefined || key.startsWith('@')
    if (value.isObjectExpression() && (isCondition || /[^a-z]/i.test(key))) {
      const inner = isCondition ? selectors : nestSelectors(selectors, key)
      nested.push(...parseObjectRules(value, inner, isConditional || isCondition))
    } else if (key !== undefined) {
      const written = { value: sourceTextOf(value), valueSpan: spanOf(value) }
      rule.declarations.push({ ...spanOf(member), property: propertyOfKey(key), ...written })
    }
  }
  return [rule, ...nested]
}
