import { redactUrls, SECRET_NAME } from '../redact-urls.ts'
import { oneLine, shorten } from '../text.ts'
import { FLIGHT } from './limits.ts'

const DEPTH = 3
const WIDTH = 20
const CREDENTIAL =
  /\b(Bearer|Basic) +[\w.~+/=-]{8,}|\beyJ[\w-]+\.[\w.-]+|\b[a-z]{2,6}[_-][\w-]*[a-z\d]{20,}|\b(?=[a-z]*\d)[a-z\d]{32,}/gi
/** Matches the `name=` or `name:` of a pair. The value is not consumed, because it may be the next pair's name. */
const NAME = /\b([\w-]{1,40})\\*["']?\s?[:=]\s?/g
const VALUE = /^(\\*["']).*?(\1|$)|^[^\s&,;}]*/s

/** Whether a field's name suggests a secret. `code` and `key` count only in URLs, being too common elsewhere. */
const isSecretName = (name: string): boolean =>
  /cookie/i.test(name) || (!/^(code|key)$/i.test(name) && SECRET_NAME.test(name))

function withoutNamedSecrets(text: string): string {
  const found = [...text.matchAll(NAME)].find(([, name = '']) => isSecretName(name))
  if (!found) return text
  const end = found.index + found[0].length
  return `${text.slice(0, end)}REDACTED${withoutNamedSecrets(text.slice(end).replace(VALUE, ''))}`
}

function formatValue(value: unknown, depth: number): string {
  if (typeof value === 'string')
    return depth === 0 ? value : JSON.stringify(value.slice(0, FLIGHT.characters))
  if (typeof value === 'function') return 'function'
  if (typeof value !== 'object' || value === null) return String(value)
  const { name, message, nodeName } = value as Record<string, unknown>
  // Errors are recognised by shape, because `instanceof Error` is false for an error from another frame.
  if ('stack' in value && typeof message === 'string') return `${String(name)}: ${message}`
  if (typeof nodeName === 'string') return `<${nodeName.toLowerCase()}>`
  if (value instanceof Date) return String(value.toJSON())
  if (depth >= DEPTH || ArrayBuffer.isView(value)) return '…'
  const formatEntry = (entry: unknown): string => formatValue(entry, depth + 1)
  if (Array.isArray(value)) return `[${value.slice(0, WIDTH).map(formatEntry).join(', ')}]`
  const fields = Object.keys(value)
    .slice(0, WIDTH)
    .map((key) => {
      // Read the property's descriptor, because calling a getter could have side effects in the app.
      const own: unknown = Object.getOwnPropertyDescriptor(value, key)?.value
      return `${key}: ${isSecretName(key) ? 'REDACTED' : formatEntry(own)}`
    })
  return `{${fields.join(', ')}}`
}

/** Formats any values as one short line for the flight recorder, redacting recognisable secrets. Never throws. */
export function describeValues(values: unknown[]): string {
  try {
    // A value is also redacted if the argument before it names a secret, as in `state('accessToken', token)`.
    const isSecret = (name: unknown): boolean =>
      typeof name === 'string' && /^[\w.-]+:?$/.test(name) && isSecretName(name)
    const parts = values.flatMap((it, index) =>
      it === undefined ? [] : isSecret(values[index - 1]) ? 'REDACTED' : formatValue(it, 0),
    )
    const text = withoutNamedSecrets(
      redactUrls(parts.join(' ').slice(0, FLIGHT.characters * 4)).replace(CREDENTIAL, 'REDACTED'),
    )
    return shorten(oneLine(text), FLIGHT.characters)
  } catch {
    // The returned text shows the failure. Logging it could recurse, because the flight recorder may wrap `console`.
    return '(cannot be shown)'
  }
}

/** Removes the query parameters' values, the fragment and any `data:` payload from a request's URL. */
export const withoutQueryValues = (address: string): string =>
  address
    .replace(/#.*/s, '')
    .replace(/^data:.*/s, 'data:')
    .replace(/([?&][^=&]*)=[^&]*/g, '$1')
