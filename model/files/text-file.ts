import { decode, WINDOWS_1252, type Decoded } from '../text-encoding.ts'
import { diffLineChanges, toLines, applyLineChanges } from './line-diff.ts'

declare const TextEncoder: new () => { encode(text: string): Uint8Array }

/** A file's text with its original line endings, plus the encoding details needed to write the same bytes back. */
export type TextFile = Decoded & { bom: boolean }

/** A text file's content, or null if the file does not exist. */
export type Content = TextFile | null

export type FileChange = { path: string; before: Content; after: Content }

const SNIFFED_CHARACTERS = 8000
// oxlint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x0e-\x19]/

/** Decodes a file's bytes. Returns undefined for a binary file. */
export function toTextFile(bytes: Uint8Array): TextFile | undefined {
  const decoded = decode(bytes)
  const start = decoded.text.slice(0, SNIFFED_CHARACTERS)
  const bom = /^(239,187,191|255,254|254,255)/.test(bytes.subarray(0, 3).join())
  const isGuessedUtf16 = decoded.encoding.startsWith('utf-16') && !bom
  if (BINARY.test(start) || (isGuessedUtf16 && !/^[\s -~]{2}/.test(start))) return undefined
  const file = { ...decoded, bom: bom && decoded.encoding !== 'windows-1252' }
  // A file with invalid UTF-16 could not be written back unchanged, so it is treated as binary.
  const isBroken = file.text.includes('\ufffd') && toBytes(file).join() !== bytes.join()
  return isBroken ? undefined : file
}

export function toBytes({ text, encoding, bom }: TextFile): Uint8Array {
  const whole = bom ? `\ufeff${text}` : text
  if (encoding === 'utf-8') return new TextEncoder().encode(whole)
  if (encoding === 'windows-1252') return Uint8Array.from(whole, (it) => WINDOWS_1252.indexOf(it))
  const view = new DataView(new ArrayBuffer(whole.length * 2))
  for (let index = 0; index < whole.length; index += 1)
    view.setUint16(index * 2, whole.charCodeAt(index), encoding === 'utf-16le')
  return new Uint8Array(view.buffer)
}

/** Returns a file's text with all line endings normalised to `\n`, or an empty string for a missing file. */
export function plainText(content: Content): string {
  return content?.text.replace(/\r\n?/g, '\n') ?? ''
}

export function isPlain({ text, encoding, bom }: TextFile): boolean {
  return encoding === 'utf-8' && !bom && !text.includes('\r')
}

/** Compares two files' text, ignoring line endings and encoding. */
export function hasSameText(a: Content, b: Content): boolean {
  return a && b ? plainText(a) === plainText(b) : a === b
}

/** Restores line endings: unchanged lines keep theirs from `original`, and new lines get its most common one. */
function withEndingsOf(original: TextFile, plain: string): string {
  if (!original.text.includes('\r')) return plain
  const own: string[] = original.text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []
  const count = (ending: RegExp): number => own.filter((line) => ending.test(line)).length
  const [crlf, cr, lf] = [count(/\r\n$/), count(/\r$/), count(/(?<!\r)\n$/)]
  const usual = lf > Math.max(crlf, cr) ? '\n' : cr > crlf ? '\r' : '\r\n'
  const changes = diffLineChanges(toLines(plainText(original)), toLines(plain))
  for (const change of changes) change.lines = change.lines.map((it) => it.replace('\n', usual))
  return applyLineChanges(own, changes)
}

/** Gives text the encoding and line endings of `original`, but UTF-8 if the text does not fit its Windows-1252. */
export function withFormatOf(original: Content, plain: string): TextFile {
  if (!original) return { text: plain, encoding: 'utf-8', bom: false }
  const fits =
    original.encoding !== 'windows-1252' || plain.split('').every((it) => WINDOWS_1252.includes(it))
  return {
    ...original,
    text: withEndingsOf(original, plain),
    encoding: fits ? original.encoding : 'utf-8',
  }
}
