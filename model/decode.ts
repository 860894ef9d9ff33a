import { PinloopError } from './error.ts'

/** The one global that this needs, which Node and browsers both have. */
declare const TextDecoder: new (
  encoding: string,
  options?: { fatal: boolean },
) => { decode(bytes: Uint8Array, options?: { stream: boolean }): string }

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

// Streaming avoids a shortcut in some Node releases that reads Windows-1252 as Latin-1.
const asWindows1252 = (bytes: Uint8Array): string =>
  new TextDecoder('windows-1252').decode(bytes, { stream: true })

/** Western text has its accents one or two at a time. Other code pages, and broken UTF-8, do not. */
const NOT_WESTERN = /\P{ASCII}{3}|[ÂÃ]\P{ASCII}/u

/** Reads a text file as people's editors save them. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const [first, second] = bytes
  // Without a byte-order mark, UTF-16 shows in the zero half of a leading ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0))
    return new TextDecoder('utf-16le').decode(bytes)
  if ((first === 0xfe && second === 0xff) || (first === 0 && second))
    return new TextDecoder('utf-16be').decode(bytes)
  const utf8 = asUtf8(bytes)
  if (utf8 !== undefined) return utf8
  const text = asWindows1252(bytes)
  const line = text.split('\n').findIndex((it) => NOT_WESTERN.test(it)) + 1
  if (line === 0) return text
  throw new PinloopError(
    'not-ready',
    `${name}:${line} is in an encoding that cannot be told. Save the file as UTF-8.`,
  )
}

/** For a patch, whose lines come from files that each have an encoding of their own. */
export function decodeLines(bytes: Uint8Array): string {
  let text = asUtf8(bytes)
  if (text !== undefined) return text
  text = ''
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(10, start) + 1 || bytes.length
    const line = bytes.subarray(start, end)
    text += asUtf8(line) ?? asWindows1252(line)
    start = end
  }
  return text
}
