import { parseTree, type Node as JsonNode } from 'jsonc-parser'
import type { Codebase } from './codebase.ts'
import type { Span } from './parsed-scripts.ts'

export type Translation = {
  key: string
  /** The placeholder syntax of a translation message: `{{name}}` for i18next, `{name}` for ICU. */
  format: 'i18next' | 'icu'
  /** The locale of the file that holds a translation, or null for a default message written in the code. */
  locale: string | null
  /** The source ranges of the literals that make up the translation key. */
  keyLiterals: Span[]
}

/** The source range of a text or number literal, excluding any quotes. */
export type Literal = Span & {
  syntax: 'jsx-text' | 'jsx-attribute' | 'string' | 'template' | 'json' | 'number'
  translation?: Translation
}

export const jsonTreeOf = (code: Codebase, file: string): JsonNode | undefined =>
  code.cached(`json ${file}`, () => parseTree(code.text(file)))

/** Returns the source range of a JSON string (inside its quotes) or number. */
export function jsonLiteral(file: string, { type, offset, length }: JsonNode): Literal {
  return type === 'string'
    ? { file, start: offset + 1, end: offset + length - 1, syntax: 'json' }
    : { file, start: offset, end: offset + length, syntax: 'number' }
}
