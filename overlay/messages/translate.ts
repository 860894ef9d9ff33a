import { EN } from './en.ts'

export type MessageKey = keyof typeof EN
export type Locale = 'en' | 'fr'
export type Translate = (key: MessageKey, ...values: (string | number)[]) => string

let french: typeof EN | undefined

/** French is loaded on demand. Until it has come, and `onLoaded` is told, the language is English. */
export function availableLocale(wanted: string, onLoaded: () => void): Locale {
  if (!wanted.startsWith('fr')) return 'en'
  if (french) return 'fr'
  import('./fr.ts').then(
    ({ FR }) => {
      french = FR
      onLoaded()
    },
    () => undefined,
  )
  return 'en'
}

/** The first value chooses the plural. */
export function translate(locale: Locale, key: MessageKey, values: (string | number)[]): string {
  const isPlural = locale === 'fr' ? Number(values[0]) > 1 : values[0] !== 1
  return ((locale === 'fr' && french) || EN)[key].replace(/\{(\d|s)\}/g, (_, slot: string) =>
    slot === 's' ? (isPlural ? 's' : '') : String(values[Number(slot)]),
  )
}
