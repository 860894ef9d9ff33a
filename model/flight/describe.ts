import { scrub, SECRET_NAME } from '../scrub.ts'
import { oneLine, shorten } from '../text.ts'
import { FLIGHT } from './limits.ts'

const DEPTH = 3
const WIDTH = 20
const CREDENTIAL = /\b(Bearer|Basic) +[\w.~+/=-]{8,}|\beyJ[\w-]+\.[\w.-]+|\bpl_\w+_[\w-]{40,}/g
const NAMED_VALUE = /\b([\w-]{1,40})("?\s?[:=]\s?"?)([^\s"&,;}]+)/g

/** A name alone, such as `code` or `key`, says too little outside an address. */
const isSecretName = (name: string): boolean =>
  /cookie|^auth/i.test(name) || (name.length > 4 && SECRET_NAME.test(name))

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
    const shown = values.filter((it) => it !== undefined).map((it) => show(it, 0))
    const text = scrub(shown.join(' ').slice(0, FLIGHT.characters * 4))
      .replace(CREDENTIAL, 'REDACTED')
      .replace(NAMED_VALUE, (all, name: string, sign: string) =>
        isSecretName(name) ? `${name}${sign}REDACTED` : all,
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
