/** Sets a property in a CSS rule or a style object. */
import { longhandsOf } from '../../model/styles/properties.ts'
import { camelCase } from '../../model/text.ts'
import type { Codebase } from '../code/codebase.ts'
import type { Script } from '../code/parsed-scripts.ts'
import type { Declaration, StyleRule } from '../code/style-rules.ts'
import { throwUnsure } from '../code/unsure-error.ts'
import { preferredQuote } from './jsx-attributes.ts'
import { gapAfter, indentAt, insertion, removal, replacement, type TextEdit } from './text-edits.ts'

/** A property to set. `valueFor` is given the value that it replaces, so that the same unit can be used. */
export type StyleToSet = { property: string; valueFor: (replaced: string) => string }

/** Formats a CSS value for a style object. A bare number means `px` in `style`, but theme units in MUI's `sx`. */
function formatScriptValue(script: Script | null, value: string, prefersNumber: boolean): string {
  if (/^\d+$/.test(value) || (prefersNumber && /^-?[\d.]+px$/.test(value)))
    return String(parseFloat(value))
  const quote = script ? preferredQuote(script, 'string') : "'"
  return quote + value + quote
}

export function formatObjectMember(
  script: Script | null,
  property: string,
  value: string,
  isStyleProp: boolean,
): string {
  return `${camelCase(property)}: ${formatScriptValue(script, value, isStyleProp)}`
}

function appendToCss(text: string, rule: StyleRule, declaration: string): TextEdit {
  const { body, declarations, mixinEnd } = rule
  const last = declarations.at(-1)
  const end = Math.max(last?.end ?? 0, mixinEnd ?? 0)
  if (end === 0) {
    const isOneLine =
      !text.slice(body.start, body.end).includes('\n') && text[body.start - 1] !== '`'
    const gap = isOneLine ? ' ' : `\n${indentAt(text, body.start)}  `
    const close = body.start === body.end && !isOneLine ? '\n' : ''
    return insertion(body.file, body.start, `${declaration};`, [gap, gap, close])
  }
  const gap = gapAfter(text, last?.start ?? body.start + text.slice(body.start).search(/\S/))
  const [tail = ''] = /^;?(?:(?<=;)[ \t]*(?:\/\*.*?\*\/|\/\/.*)(?=\n))?/.exec(text.slice(end)) ?? []
  const isClosed = tail !== '' || text[end - 1] === ';'
  const [open, close] = isClosed ? [gap, ';'] : [`;${gap}`, '']
  return insertion(body.file, end + tail.length, declaration, [open, `;${gap}`, close])
}

/** Appends a property to a style object. `open` and `close` wrap the property, to turn it into a nested rule. */
export function appendToObject(
  text: string,
  { body }: StyleRule,
  member: string,
  [open, close] = ['', ''],
): TextEdit {
  const inside = text.slice(body.start, body.end)
  if (!inside.trim())
    return insertion(body.file, body.start, member, [` ${open}`, ', ', `${close} `])
  if (/(\/\/.*|\*\/)\s*$/.test(inside)) throwUnsure('The style object ends in a comment.')
  const gap = gapAfter(text, body.start + inside.search(/\S/))
  const end = body.start + inside.replace(/,?\s*$/, '').length
  return insertion(body.file, end, member, [`,${gap}${open}`, open ? ', ' : `,${gap}`, close])
}

/** Throws if a style value depends on props or state, since overwriting it would affect cases the user has not seen. */
function requireConstant(code: Codebase, { syntax }: StyleRule, declaration: Declaration): void {
  const { value } = declaration
  const isVarying =
    syntax === 'object'
      ? !/^(["'][^]*["']|`[^$]*`|-?[\d.]+|theme\.[\w.[\]()]+)$/.test(value)
      : /\$\{[^]*(\?|&&|\|\|)/.test(value) || (value.includes('=>') && !/\btheme\b/.test(value))
  if (isVarying) throwUnsure(`The value at ${code.formatLine(declaration)} is computed.`)
}

/** Sets a CSS property in a rule: edits the effective declaration, or appends one if that also sets other things. */
export function setDeclaration(
  code: Codebase,
  rule: StyleRule,
  { property, valueFor }: StyleToSet,
  isStyleProp = false,
): TextEdit[] {
  const { file } = rule.body
  const [text, longhands] = [code.text(file), longhandsOf(property)]
  const overlapping = rule.declarations.filter((it) =>
    longhandsOf(it.property).some((name) => longhands.includes(name)),
  )
  for (const it of overlapping) requireConstant(code, rule, it)
  const isCovered = ({ property: name, value }: Declaration): boolean =>
    name === 'background'
      ? /^["']?(#?\w+|(var|rgba?|hsla?|oklch)\([^()]*\)|\$[\w-]+)["']?$/.test(value) &&
        !/none/.test(value)
      : name !== 'font' && longhandsOf(name).every((it) => longhands.includes(it))
  const last = overlapping.at(-1)
  const value = valueFor(last?.value ?? '')
  const script = code.script(file)
  const isCss = rule.syntax === 'css'
  const whole = isCss
    ? `${property}: ${value}`
    : formatObjectMember(script, property, value, isStyleProp)
  if (!last || !isCovered(last) || (rule.mixinEnd ?? 0) > last.end)
    return [(isCss ? appendToCss : appendToObject)(text, rule, whole)]
  const prefersNumber = isStyleProp && !/^["'`]/.test(last.value)
  const isSameProperty = longhandsOf(last.property).length === longhands.length
  const superseded = overlapping.filter(
    (it) => it.property !== last.property && isCovered(it) && longhands.length > 1,
  )
  const written = isCss ? value : formatScriptValue(script, value, prefersNumber)
  return [
    isSameProperty ? replacement(last.valueSpan, written) : replacement(last, whole),
    ...superseded.map((it) => removal(text, it, isCss ? ';' : ',')),
  ]
}
