import { ignoreError, PinloopError } from './error.ts'

/** Declared here because `model/` compiles without DOM or Node types. Both environments have this global. */
declare const TextDecoder: new (
  encoding: string,
  options?: { fatal: boolean },
) => { decode(bytes: Uint8Array, options?: { stream: boolean }): string }

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252'

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch (error) {
    return ignoreError('TypeError')(error)
  }
}

// `stream: true` avoids a shortcut in some Node releases that decodes Windows-1252 as Latin-1.
const asWindows1252 = (bytes: Uint8Array): string =>
  new TextDecoder('windows-1252').decode(bytes, { stream: true })

/** The 256 characters of Windows-1252, indexed by byte value. */
export const WINDOWS_1252 = asWindows1252(Uint8Array.from({ length: 256 }, (_, byte) => byte))

/**
 * Detects text that was wrongly decoded as Windows-1252. Western text has at most two accented letters in a row, while
 * other code pages and broken UTF-8 produce longer runs, or pairs such as "Ã©".
 */
const NOT_WESTERN = /\P{ASCII}{3}|[ÂÃ]\P{ASCII}/u

export type Decoded = { text: string; encoding: Encoding }

/** Decodes a file as UTF-16 or UTF-8. Anything else is decoded as Windows-1252, which preserves every byte. */
export function decode(bytes: Uint8Array): Decoded {
  const [first, second] = bytes
  const as = (encoding: Encoding): Decoded => ({
    text: new TextDecoder(encoding).decode(bytes),
    encoding,
  })
  // Without a byte-order mark, UTF-16 is recognised by the zero byte of a leading ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return as('utf-16le')
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return as('utf-16be')
  const text = asUtf8(bytes)
  return text === undefined
    ? { text: asWindows1252(bytes), encoding: 'windows-1252' }
    : { text, encoding: 'utf-8' }
}

/** Returns an error message if the fallback to Windows-1252 seems to have garbled the file's text, otherwise null. */
export function encodingProblem({ text, encoding }: Decoded, name: string): string | null {
  if (encoding !== 'windows-1252') return null
  const line = text.split('\n').findIndex((it) => NOT_WESTERN.test(it)) + 1
  return line
    ? `${name}:${line} is in an encoding that cannot be told. Save the file as UTF-8.`
    : null
}

/** Decodes a text file in any supported encoding and drops its byte-order mark. Throws if the result is garbled. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const decoded = decode(bytes)
  const problem = encodingProblem(decoded, name)
  if (problem) throw new PinloopError('not-ready', problem)
  return decoded.text
}

/** Decodes each line separately, because a git patch can mix lines from files with different encodings. */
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

/** Decodes a patch. One saved by a shell or an editor has one encoding, but git's has each file's own encoding. */
export function decodePatch(bytes: Uint8Array, name: string): string {
  const decoded = decode(bytes)
  if (decoded.encoding !== 'windows-1252') return decoded.text
  for (const line of decoded.text.split('\n')) {
    const isUtf8 = asUtf8(Uint8Array.from(line, (it) => WINDOWS_1252.indexOf(it))) !== undefined
    if (!isUtf8 && NOT_WESTERN.test(line)) decodeText(bytes, name)
  }
  return decodeLines(bytes)
}
