const utf16 = (text: string) => Buffer.from(text, 'utf16le')

/** Encoders for the encodings and line endings that editors save in. The text must have only Latin-1 characters. */
export const FORMS = {
  'UTF-16': (text: string) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'big-endian UTF-16': (text: string) => utf16(`\ufeff${text}`).swap16(),
  'Windows-1252': (text: string) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1'),
  'UTF-8 with a byte-order mark': (text: string) => Buffer.from(`\ufeff${text}`),
  CRLF: (text: string) => Buffer.from(text.replaceAll('\n', '\r\n')),
}
