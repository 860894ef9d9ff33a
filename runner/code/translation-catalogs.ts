/** Finds translations in the project's JSON catalogs. */
import { findNodeAtLocation, type Node as JsonNode } from 'jsonc-parser'
import { hash } from '../../model/hash.ts'
import { oneLine } from '../../model/text.ts'
import { filterBest } from '../../model/scoring.ts'
import type { Codebase } from './codebase.ts'
import { jsonTreeOf } from './literal.ts'

export type Catalog = { file: string; locale: string; namespace: string | null; tree: JsonNode }
type CatalogMessage = { catalog: Catalog; node: JsonNode }

const LOCALE = /^[a-z]{2}([-_][A-Za-z]{2,4}){0,2}$/
/** Matches the suffix that i18next adds to a key for a plural or context form, such as `_one` in `items_one`. */
const FORM_SUFFIX = /^_[a-z\d_]+$/i

const languageNames = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' })
export const languageOf = (locale: string): string => locale.slice(0, 2).toLowerCase()
const isLocale = (name: string): boolean =>
  LOCALE.test(name) && Boolean(languageNames.of(languageOf(name)))

/** Reads a JSON file as a translation catalog if its name (`de.json`, `cart.de.json`) or its folder is a locale. */
function readCatalog(code: Codebase, file: string): Catalog[] {
  const [name = '', ...folders] = file.slice(0, -'.json'.length).split('/').toReversed()
  const nameParts = name.split('.')
  const locale = [...nameParts.toReversed(), ...folders.slice(0, 2)].find(isLocale)
  const tree = locale && jsonTreeOf(code, file)
  if (!locale || !tree || tree.type !== 'object') return []
  const namespace = nameParts.filter((it) => it !== locale).join('.') || null
  return [{ file, locale, tree, namespace }]
}

export const catalogsOf = (code: Codebase): Catalog[] =>
  code.cached('catalogs', () =>
    code.filesMatching(/\.json$/).flatMap((file) => readCatalog(code, file)),
  )

/** Finds a translation key's messages. The key `a.b.c` may be stored as nested objects, as a flat key, or a mix. */
function findMessageNodes(object: JsonNode, key: string): JsonNode[] {
  return (object.type === 'object' ? (object.children ?? []) : []).flatMap(({ children }) => {
    const [name, value] = [String(children?.[0]?.value), children?.[1]]
    if (!value) return []
    if (key.startsWith(`${name}.`)) return findMessageNodes(value, key.slice(name.length + 1))
    if (name !== key && !(name.startsWith(key) && FORM_SUFFIX.test(name.slice(key.length))))
      return []
    // FormatJS catalogs may wrap a message in an object that also has its description.
    const inner = ['defaultMessage', 'message', 'string'].map((it) =>
      findNodeAtLocation(value, [it]),
    )
    return [value, ...inner].find((it) => it?.type === 'string') ?? []
  })
}

/** Returns i18next's default namespace: the project's `defaultNS` setting, or else `translation`. */
function defaultNamespaceOf(code: Codebase): string {
  return code.cached('default namespace', () => {
    const named = code
      .scriptsContaining('defaultNS')
      .map(({ text }) => /defaultNS\b[^'"`\n]{0,20}['"`]([\w/-]+)/.exec(text)?.[1])
    return named.find(Boolean) ?? 'translation'
  })
}

/** Returns a translation key's messages in all locales, preferring catalogs in the same package as `fromFile`. */
export function findMessages(
  code: Codebase,
  key: string,
  namespace: string | undefined,
  fromFile: string,
): CatalogMessage[] {
  const ownPackage = code.packageOf(fromFile)
  return code.cached(`messages ${ownPackage} ${namespace} ${key}`, () => {
    const wanted = namespace ?? defaultNamespaceOf(code)
    const found = catalogsOf(code).flatMap((catalog) => {
      const keys = [key, `${wanted}.${key}`]
      // next-intl has no namespace files, but a project may put each top-level key in a catalog file of that name.
      if (key.startsWith(`${catalog.namespace}.`)) keys.push(key.slice(key.indexOf('.') + 1))
      return keys
        .flatMap((it) => findMessageNodes(catalog.tree, it))
        .map((node) => ({ catalog, node }))
    })
    const own = filterBest(found, ({ catalog }) => code.packageOf(catalog.file) === ownPackage)
    return filterBest(own, ({ catalog }) => (catalog.namespace ?? wanted) === wanted)
  })
}

const stringsIn = (node: JsonNode): string[] =>
  node.type === 'string'
    ? [String(node.value)]
    : (node.children?.slice(node.type === 'property' ? 1 : 0) ?? []).flatMap(stringsIn)

/** Guesses a page's locales: those whose catalogs contain most of its texts. `<html lang>` only breaks a tie. */
export function guessPageLocales(code: Codebase, pageTexts: number[], declared: string): string[] {
  const locales = [...new Set(catalogsOf(code).map(({ locale }) => locale))]
  return filterBest(locales, (locale) => {
    const known = code.cached(`texts of ${locale}`, () => {
      const own = catalogsOf(code).filter((it) => it.locale === locale)
      return new Set(own.flatMap(({ tree }) => stringsIn(tree)).map((it) => hash(oneLine(it))))
    })
    const isSame =
      locale.replace('_', '-').toLowerCase() === declared.replace('_', '-').toLowerCase()
    const closeness = Number(isSame) + Number(languageOf(locale) === languageOf(declared))
    return pageTexts.filter((it) => known.has(it)).length * 3 + closeness
  })
}
