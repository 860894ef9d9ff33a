const LINE_BREAK = /\r\n|[\n\r\v\f\u0085\u2028\u2029]/
/** Control characters, bidirectional overrides, and Unicode tag characters (invisible, but readable by a model). */
const CONTROL_CHARACTER = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069\u{e0000}-\u{e007f}]/gu

export function splitLines(text: string): string[] {
  return text.split(LINE_BREAK)
}

/** Replaces control characters, so that a terminal cannot execute escape sequences in untrusted text. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(CONTROL_CHARACTER, '\ufffd')
}

export const unicodeEscape = (unit: string): string =>
  `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Formats JSON for a terminal, escaping the control characters that `JSON.stringify` leaves as they are. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(CONTROL_CHARACTER, (it) =>
    it.split('').map(unicodeEscape).join(''),
  )
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

/** Formats milliseconds as minutes and seconds, such as `1:05`. */
export function formatClock(ms: number): string {
  const seconds = Math.floor(ms / 1000)
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
}
