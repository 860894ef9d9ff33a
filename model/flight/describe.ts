import { scrub, SECRET_NAME } from '../scrub.ts'
import { oneLine, shorten } from '../text.ts'
import { FLIGHT } from './limits.ts'

const DEPTH = 3
const WIDTH = 20
const CREDENTIAL =
  /\b(Bearer|Basic) +[\w.~+/=-]{8,}|\beyJ[\w-]+\.[\w.-]+|\b[a-z]{2,6}[_-][\w-]*[a-z\d]{20,}|\b(?=[a-z]*\d)[a-z\d]{32,}/gi
/** Only the name is consumed, since its value may be the next pair's name. */
const NAME = /\b([\w-]{1,40})\\*["']?\s?[:=]\s?/g
const VALUE = /^(\\*["']).*?(\1|$)|^[^\s&,;}]*/s

/** `code` and `key` say too little outside an address. */
const isSecretName = (name: string): boolean =>
  /cookie/i.test(name) || (!/^(code|key)$/i.test(name) && SECRET_NAME.test(name))

function withoutNamedSecrets(text: string): string {
  const found = [...text.matchAll(NAME)].find(([, name = '']) => isSecretName(name))
  if (!found) return text
  const end = found.index + found[0].length
  return `${text.slice(0, end)}REDACTED${withoutNamedSecrets(text.slice(end).replace(VALUE, ''))}`
}

function show(value: unknown, depth: number): string {
  if (typeof value === 'string')
    return depth === 0 ? value : JSON.stringify(value.slice(0, FLIGHT.characters))
  if (typeof value === 'function') return 'function'
  if (typeof value !== 'object' || value === null) return String(value)
  const { name, message, nodeName } = value as Record<string, unknown>
  // An error from another frame is no instance of this one's.
  if ('stack' in value && typeof message === 'string') return `${String(name)}: ${message}`
  if (typeof nodeName === 'string') return `<${nodeName.toLowerCase()}>`
  if (value instanceof Date) return String(value.toJSON())
  if (depth >= DEPTH || ArrayBuffer.isView(value)) return '…'
  if (Array.isArray(value))
    return `[${value
      .slice(0, WIDTH)
      .map((it) => show(it, depth + 1))
      .join(', ')}]`
  const fields = Object.keys(value)
    .slice(0, WIDTH)
    .map((key) => {
      // A getter could change the app, so none is called.
      const own: unknown = Object.getOwnPropertyDescriptor(value, key)?.value
      return `${key}: ${isSecretName(key) ? 'REDACTED' : show(own, depth + 1)}`
    })
  return `{${fields.join(', ')}}`
}

/** Any values as one short line with no secret that can be told for one. It never throws. */
export function describeValues(values: unknown[]): string {
  try {
    // As in `state('accessToken', token)`.
    const isSecret = (name: unknown): boolean =>
      typeof name === 'string' && /^[\w.-]+:?$/.test(name) && isSecretName(name)
    const shown = values.flatMap((it, index) =>
      it === undefined ? [] : isSecret(values[index - 1]) ? 'REDACTED' : show(it, 0),
    )
    const text = withoutNamedSecrets(
      scrub(shown.join(' ').slice(0, FLIGHT.characters * 4)).replace(CREDENTIAL, 'REDACTED'),
    )
    return shorten(oneLine(text), FLIGHT.characters)
  } catch {
    return '(cannot be shown)'
  }
}

/** A request's address with the names of its parameters, and none of their values. */
export const withoutValues = (address: string): string =>
  address
    .replace(/#.*/s, '')
    .replace(/^data:.*/s, 'data:')
    .replace(/([?&][^=&]*)=[^&]*/g, '$1')
