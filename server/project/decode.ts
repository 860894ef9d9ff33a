import { isUtf8 } from 'node:buffer'

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes
  // Without a byte-order mark, UTF-16 shows in the zero half of a leading ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252'
}

/** Reads a text file as people's editors save them. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array): string {
  // Streaming avoids a shortcut in some Node releases that reads Windows-1252 as Latin-1.
  return new TextDecoder(encodingOf(bytes)).decode(bytes, { stream: true })
}

/** For a patch, whose lines come from files that each have an encoding of their own. */
export function decodeLines(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString()
  const lines = bytes.toString('latin1').split('\n')
  return lines.map((line) => decodeText(Buffer.from(line, 'latin1'))).join('\n')
}
