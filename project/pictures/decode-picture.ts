import { PinloopError } from '../../model/error.ts'
import { LIMITS } from '../../model/limits.ts'

/** The accepted image formats, by their magic bytes. SVG is excluded because it can contain scripts. */
const FORMATS = { png: /^\x89PNG\r\n/, jpeg: /^\xff\xd8\xff/, webp: /^RIFF.{4}WEBP/s }

export type Picture = { bytes: Buffer; format: string }

export function toPicture(bytes: Buffer): Picture {
  if (bytes.length > LIMITS.pictureBytes) {
    throw new PinloopError('too-large', `A picture may have at most ${LIMITS.pictureBytes} bytes.`)
  }
  const start = bytes.toString('latin1', 0, 12)
  const format = Object.entries(FORMATS).find(([, signature]) => signature.test(start))?.[0]
  if (format) return { bytes, format }
  throw new PinloopError('invalid', 'A picture must be a PNG, JPEG or WebP image, as a data URL.')
}

export const decodePicture = (dataUrl: string): Picture =>
  toPicture(Buffer.from(dataUrl.slice(dataUrl.indexOf(',') + 1), 'base64'))

export const toBuffer = async (body: Blob | Response): Promise<Buffer> =>
  Buffer.from(await body.arrayBuffer())
