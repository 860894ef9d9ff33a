import type { Span } from './parsed-scripts.ts'

export type Translation = {
  key: string
  /** The placeholder syntax of the message: `{{name}}` for i18next, `{name}` for ICU. */
  format: 'i18next' | 'icu'
  /** The locale of the message's catalog, or null for a default message written in the code. */
  locale: string | null
  /** The source ranges of the literals that make up the translation key. */
  keyLiterals: Span[]
}

/** The source range of a text or number literal, excluding any quotes. */
export type Literal = Span & {
  syntax: 'jsx-text' | 'jsx-attribute' | 'string' | 'template' | 'json' | 'number'
  translation?: Translation
}
