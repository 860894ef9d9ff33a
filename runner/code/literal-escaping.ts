/** Decodes and escapes the text of source literals: JSX text, JSX attributes, strings, templates and JSON. */
import { decodeHTMLStrict } from 'entities/decode'
import type { Literal } from './literal.ts'
import { throwUnsure } from './unsure-error.ts'
import { unicodeEscape } from '../../model/printing.ts'

/** One character of a literal, decoded and as raw source. A run of white space counts as one character. */
export type LiteralCharacter = { decoded: string; raw: string }

const JSX_CHARACTER = /\s+|&#?\w+;|[^]/gu
const SCRIPT_CHARACTER = /\s+|\\u\{\w+\}|(?:\\ud[89ab]\w\w)?\\u\w{4}|\\x\w\w|\\?[^]/giu
const SCRIPT_ESCAPE = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|([^]))/gu

const isJsx = ({ syntax }: Literal): boolean => syntax.startsWith('jsx')

function unescapeScript(raw: string): string {
  return raw.replace(SCRIPT_ESCAPE, (_, ...groups: (string | undefined)[]) => {
    const [point, unit, byte, plain] = groups
    if (plain === undefined) return String.fromCodePoint(parseInt(point ?? unit ?? byte ?? '', 16))
    return plain === '\n' ? '' : /[nrtvf]/.test(plain) ? ' ' : plain
  })
}

export function charactersOf(raw: string, literal: Literal): LiteralCharacter[] {
  const [pattern, decode] = isJsx(literal)
    ? [JSX_CHARACTER, decodeHTMLStrict]
    : [SCRIPT_CHARACTER, unescapeScript]
  const characters: LiteralCharacter[] = []
  for (const piece of raw.match(pattern) ?? []) {
    const [decoded, last] = [decode(piece).replace(/^\s+$/, ' '), characters.at(-1)]
    // In an ICU translation message, two apostrophes are the escape for one.
    const isDoubled =
      literal.translation?.format === 'icu' && decoded === "'" && last?.decoded === "'"
    if (last && (isDoubled || !decoded || (decoded === ' ' && last.decoded === ' ')))
      last.raw += piece
    else characters.push({ decoded, raw: piece })
  }
  return characters
}

export const decodeLiteral = (raw: string, literal: Literal): string =>
  charactersOf(raw, literal)
    .map(({ decoded }) => decoded)
    .join('')

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
}
const entityOf = (character: string): string =>
  ENTITIES[character] ?? `&#${character.codePointAt(0)};`

/** Escapes new text for a translation message. In ICU syntax, an apostrophe before `{`, `}` or `<` starts a quote. */
function escapeMessage(text: string, { translation }: Literal): string {
  if (translation?.format === 'icu')
    return text.replace(/[{}<][{}<']*|'(?=['{}<]|$)/g, (it) =>
      it === "'" ? "''" : `'${it.replaceAll("'", "''")}'`,
    )
  if (translation && /\{\{|\$t\(/.test(text))
    throwUnsure('i18next would take part of the new text for a placeholder.')
  return text
}

export type EscapeOptions = {
  /** The quote character that delimits the literal, if it has one. */
  quote: string
  /** True if the file is not UTF-8, so that non-ASCII characters must be written as escapes. */
  isAsciiOnly: boolean
}

/** Escapes plain text for a source literal, so that it cannot end the literal or be parsed as code. */
export function encodeLiteral(plain: string, literal: Literal, options: EscapeOptions): string {
  const { quote, isAsciiOnly } = options
  const text = escapeMessage(plain, literal)
  if (isJsx(literal)) {
    const special = literal.syntax === 'jsx-text' ? '<>{}' : quote
    return text.replace(/&(?! )|[^&]/gu, (it) =>
      it === '&' || special.includes(it) || /\p{Cc}/u.test(it) || (isAsciiOnly && it > '~')
        ? entityOf(it)
        : it,
    )
  }
  const special =
    literal.syntax === 'template' ? /[\\`]|\$(?=\{|$)|^\{/g : quote === "'" ? /[\\']/g : /[\\"]/g
  return text.replace(special, '\\$&').replace(isAsciiOnly ? /[^ -~]/g : /\p{Cc}/gu, unicodeEscape)
}
