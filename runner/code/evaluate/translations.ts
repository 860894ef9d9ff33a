/** Statically evaluates the translation functions and components of i18next, react-intl and next-intl. */
import { findMessages } from '../translation-catalogs.ts'
import { jsonLiteral, type Literal, type Translation } from '../literal.ts'
import { decodeLiteral } from '../literal-escaping.ts'
import { scriptOf } from '../parsed-scripts.ts'
import { pickEntry } from './collections.ts'
import { choiceId, type Evaluator } from './evaluator.ts'
import {
  knownText,
  partsOf,
  stepsAsKey,
  UNDEFINED,
  UNKNOWN,
  type LazyValue,
  type LibraryCall,
  type TextPart,
  type Value,
  type Library,
  type Location,
} from './values.ts'

type MessageLookup = {
  format: Translation['format']
  key: Value
  prefix?: string | undefined
  namespace?: string | undefined
  /** The default message given in the code, which is used if no catalog has the translation key. */
  fallback?: LazyValue
  /** The object whose properties fill the translation message's placeholders. */
  values: LazyValue
}

const PLACEHOLDERS = { i18next: /(\{\{.*?\}\}|\$t\(.*?\))/, icu: /(\{\s*\w+\s*(?:,[^{}]*)?\})/ }

const argument = (call: LibraryCall | undefined, index: number): Value =>
  call?.args[index]?.() ?? UNDEFINED

/** Splits a translation message at its placeholders. The text between placeholders becomes separate literals. */
function partsOfMessage(ev: Evaluator, literal: Literal, lookup: MessageLookup): TextPart[] {
  const { format, values } = lookup
  let start = literal.start
  const raw = ev.code.textAt(literal)
  return raw.split(PLACEHOLDERS[format]).flatMap((piece, index): TextPart[] => {
    const span = { start, end: (start += piece.length) }
    if (index % 2 === 0) {
      const own = { ...literal, ...span }
      return piece ? [{ text: decodeLiteral(piece, own), literal: own, steps: [] }] : []
    }
    const [, name] = /^\{+\s*(\w+)\s*\}+$/.exec(piece) ?? []
    const filled = name ? ev.get(values(), name) : UNKNOWN
    // A translation library may format a number for the locale, so a placeholder filled with one has unknown text.
    return partsOf(partsOf(filled).some((it) => it.literal?.syntax === 'number') ? UNKNOWN : filled)
  })
}

function translate(ev: Evaluator, lookup: MessageLookup, { path, scope }: Location): Value {
  const fullKey = knownText(lookup.key)
  if (fullKey === undefined) return UNKNOWN
  const [, named, rest = fullKey] =
    (lookup.format === 'i18next' && /^([\w/-]+):(?! )(.+)$/s.exec(fullKey)) || []
  const key = [lookup.prefix, rest].filter(Boolean).join('.')
  const messages = findMessages(ev.code, key, named ?? lookup.namespace, scriptOf(path).file)
  const message = ev.choose(`${choiceId(path, scope)} message`, [...messages, null])
  const [fallback, ...more] = message ? [] : partsOf(lookup.fallback?.() ?? UNKNOWN)
  const literal = message
    ? jsonLiteral(message.catalog.file, message.node)
    : more.length === 0 && fallback?.literal
  if (!literal) return UNKNOWN
  const translation = {
    key,
    format: lookup.format,
    locale: message?.catalog.locale ?? null,
    keyLiterals: partsOf(lookup.key).flatMap((it) => it.literal ?? []),
  }
  const steps = [...stepsAsKey(lookup.key), ...(fallback?.steps ?? [])]
  const parts = partsOfMessage(ev, { ...literal, translation }, lookup)
  return {
    kind: 'text',
    parts: parts.map((it) => (it.literal?.translation === translation ? { ...it, steps } : it)),
  }
}

function namespaceIn(value: Value): string | undefined {
  return knownText(
    value.kind === 'array' ? (value.at?.(0) ?? pickEntry(value, 'ns', null).value) : value,
  )
}

/** Evaluates a call of i18next's `t`. `hook` is the `useTranslation` call that returned `t`, if there is one. */
export function callI18next(ev: Evaluator, call: LibraryCall, hook?: LibraryCall): Value {
  const second = argument(call, 1)
  const options = second.kind === 'text' ? argument(call, 2) : second
  const lookup: MessageLookup = {
    format: 'i18next',
    key: argument(call, 0),
    prefix: knownText(ev.get(argument(hook, 1), 'keyPrefix')),
    namespace: namespaceIn(ev.get(options, 'ns')) ?? namespaceIn(argument(hook, 0)),
    fallback: () => (second.kind === 'text' ? second : ev.get(options, 'defaultValue')),
    values: () => options,
  }
  return translate(ev, lookup, call)
}

function descriptorLookup(ev: Evaluator, descriptor: Value, values: LazyValue): MessageLookup {
  const fallback = (): Value => ev.get(descriptor, 'defaultMessage')
  return { format: 'icu', key: ev.get(descriptor, 'id'), fallback, values }
}

/** Evaluates a call of a translation library's function. Returns undefined for other libraries. */
export function callTranslation(
  ev: Evaluator,
  { module, name, calls }: Library,
  call: LibraryCall,
): Value | undefined {
  const hook = calls.at(-1)
  const values = (): Value => argument(call, 1)
  if (module.includes('i18next') && /(^|\.)t$|^useTranslation\(\)\.0$/.test(name))
    return callI18next(ev, call, /^useTranslation\(\)\.[t0]$/.test(name) ? hook : undefined)
  if (/^(react-intl|@formatjs\/intl)/.test(module)) {
    if (/^defineMessages?$/.test(name)) return argument(call, 0)
    if (/\.(formatMessage|\$t)$/.test(name))
      return translate(ev, descriptorLookup(ev, argument(call, 0), values), call)
  }
  if (!/^(next|use)-intl/.test(module) || !/^(use|get)Translations\(\)$/.test(name))
    return undefined
  const options = argument(hook, 0)
  const prefix = knownText(options.kind === 'object' ? ev.get(options, 'namespace') : options)
  return translate(ev, { format: 'icu', key: argument(call, 0), prefix, values }, call)
}

/** Evaluates the text that `<FormattedMessage>` or `<Trans>` renders. Returns undefined for other components. */
export function renderTranslation(
  ev: Evaluator,
  { module, name }: Library,
  props: Value,
  at: Location,
): Value | undefined {
  const values = (): Value => ev.get(props, 'values')
  if (module === 'react-intl' && name === 'FormattedMessage')
    return translate(ev, descriptorLookup(ev, props, values), at)
  if (!module.includes('i18next') || name !== 'Trans') return undefined
  const [key, namespace] = [ev.get(props, 'i18nKey'), namespaceIn(ev.get(props, 'ns'))]
  return translate(ev, { format: 'i18next', key, namespace, values }, at)
}
