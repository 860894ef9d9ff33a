const LINE_BREAK = /\r\n|[\n\r\v\f\u0085\u2028\u2029]/
const CONTROL_CHARACTER = /(?![\n\t])\p{Cc}/gu

export function splitLines(text: string): string[] {
  return text.split(LINE_BREAK)
}

/** Makes text safe to print: a terminal would obey the escape sequences in it. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(CONTROL_CHARACTER, '\ufffd')
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

/** Milliseconds as `1:05`. */
export function clockOf(ms: number): string {
  const seconds = Math.floor(ms / 1000)
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
}
