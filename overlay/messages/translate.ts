import { debugError } from '../../model/debug.ts'
import { EN } from './en.ts'

export type MessageKey = keyof typeof EN
export type Locale = 'en' | 'fr'
export type Translate = (key: MessageKey, ...values: (string | number)[]) => string

let french: typeof EN | undefined

/** Returns the locale that can be shown now. French loads on demand, so this returns English until `onLoaded` fires. */
export function availableLocale(wanted: string, onLoaded: () => void): Locale {
  if (!wanted.startsWith('fr')) return 'en'
  if (french) return 'fr'
  import('./fr.ts').then(({ FR }) => {
    french = FR
    onLoaded()
  }, debugError)
  return 'en'
}

/** Returns a message with its placeholders filled in. The first value decides between singular and plural. */
export function translate(locale: Locale, key: MessageKey, values: (string | number)[]): string {
  const isPlural = locale === 'fr' ? Number(values[0]) > 1 : values[0] !== 1
  return ((locale === 'fr' && french) || EN)[key].replace(/\{(\d|s)\}/g, (_, slot: string) =>
    slot === 's' ? (isPlural ? 's' : '') : String(values[Number(slot)]),
  )
}
