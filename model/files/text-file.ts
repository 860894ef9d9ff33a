import { decode, WINDOWS_1252, type Decoded } from '../decode.ts'
import { changedStretches, toLines } from './line-diff.ts'

declare const TextEncoder: new () => { encode(text: string): Uint8Array }

/** A file's text with its own line endings, and all that it takes to write the same bytes again. */
export type TextFile = Decoded & { bom: boolean }

/** Null where there is no such file. */
export type Content = TextFile | null

export type FileChange = { path: string; before: Content; after: Content }

const SNIFFED_CHARACTERS = 8000
// oxlint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x0e-\x19]/

/** Undefined for a binary file. */
export function toTextFile(bytes: Uint8Array): TextFile | undefined {
  const decoded = decode(bytes)
  const start = decoded.text.slice(0, SNIFFED_CHARACTERS)
  const bom = /^(239,187,191|255,254|254,255)/.test(bytes.subarray(0, 3).join())
  const isGuessedUtf16 = decoded.encoding.startsWith('utf-16') && !bom
  if (BINARY.test(start) || (isGuessedUtf16 && !/^[\s -~]{2}/.test(start))) return undefined
  const file = { ...decoded, bom: bom && decoded.encoding !== 'windows-1252' }
  // Broken UTF-16 could not be written back as it was.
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

/** What a file says, whatever its form: its lines end in `\n`. */
export function plainText(content: Content): string {
  return content?.text.replace(/\r\n?/g, '\n') ?? ''
}

export function isPlain({ text, encoding, bom }: TextFile): boolean {
  return encoding === 'utf-8' && !bom && !text.includes('\r')
}

/** A change of line endings or of encoding alone makes no difference. */
export function saysTheSame(a: Content, b: Content): boolean {
  return a && b ? plainText(a) === plainText(b) : a === b
}

/** Lines that stay keep their own ending, and new ones get the file's most common one. */
function withEndingsOf(form: TextFile, plain: string): string {
  if (!form.text.includes('\r')) return plain
  const own: string[] = form.text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []
  const count = (ending: RegExp): number => own.filter((line) => ending.test(line)).length
  const [crlf, cr, lf] = [count(/\r\n$/), count(/\r$/), count(/(?<!\r)\n$/)]
  const usual = lf > Math.max(crlf, cr) ? '\n' : cr > crlf ? '\r' : '\r\n'
  let [text, at] = ['', 0]
  for (const { start, end, lines } of changedStretches(toLines(plainText(form)), toLines(plain))) {
    text += own.slice(at, start).join('') + lines.join('').replaceAll('\n', usual)
    at = end
  }
  return text + own.slice(at).join('')
}

/** Plain text in the form of another file. It becomes UTF-8 where Windows-1252 lacks a character. */
export function inFormOf(form: Content, plain: string): TextFile {
  if (!form) return { text: plain, encoding: 'utf-8', bom: false }
  const fits =
    form.encoding !== 'windows-1252' || plain.split('').every((it) => WINDOWS_1252.includes(it))
  return { ...form, text: withEndingsOf(form, plain), encoding: fits ? form.encoding : 'utf-8' }
}
