import { PinloopError } from './error.ts'

/** The globals that this needs, which Node and browsers both have. */
declare const TextDecoder: new (
  encoding: string,
  options?: { fatal: boolean },
) => { decode(bytes: Uint8Array, options?: { stream: boolean }): string }

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252'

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

/** The character of each byte. */
export const WINDOWS_1252 = asWindows1252(Uint8Array.from({ length: 256 }, (_, byte) => byte))

/** Western text has its accents one or two at a time. Other code pages, and broken UTF-8, do not. */
const NOT_WESTERN = /\P{ASCII}{3}|[ÂÃ]\P{ASCII}/u

export type Decoded = { text: string; encoding: Encoding }

/** What is neither UTF-16 nor UTF-8 is read as Windows-1252, which loses no byte. */
export function decode(bytes: Uint8Array): Decoded {
  const [first, second] = bytes
  const as = (encoding: Encoding): Decoded => ({
    text: new TextDecoder(encoding).decode(bytes),
    encoding,
  })
  // Without a byte-order mark, UTF-16 shows in the zero half of a leading ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return as('utf-16le')
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return as('utf-16be')
  const text = asUtf8(bytes)
  return text === undefined
    ? { text: asWindows1252(bytes), encoding: 'windows-1252' }
    : { text, encoding: 'utf-8' }
}

/** Says so where the text is not what the person wrote, because its encoding was guessed wrong. */
export function encodingProblem({ text, encoding }: Decoded, name: string): string | null {
  if (encoding !== 'windows-1252') return null
  const line = text.split('\n').findIndex((it) => NOT_WESTERN.test(it)) + 1
  return line
    ? `${name}:${line} is in an encoding that cannot be told. Save the file as UTF-8.`
    : null
}

/** Reads a text file as people's editors save them. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const decoded = decode(bytes)
  const problem = encodingProblem(decoded, name)
  if (problem) throw new PinloopError('not-ready', problem)
  return decoded.text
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

/** A patch is in one encoding where a shell or an editor saved it, and in its files' own where git did. */
export function decodePatch(bytes: Uint8Array, name: string): string {
  const decoded = decode(bytes)
  if (decoded.encoding !== 'windows-1252') return decoded.text
  for (const line of decoded.text.split('\n')) {
    const isUtf8 = asUtf8(Uint8Array.from(line, (it) => WINDOWS_1252.indexOf(it))) !== undefined
    if (!isUtf8 && NOT_WESTERN.test(line)) decodeText(bytes, name)
  }
  return decodeLines(bytes)
}
