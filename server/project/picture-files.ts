import { randomBytes } from 'node:crypto'
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises'
import { basename, extname, join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { LIMITS } from '../../model/limits.ts'
import { STATE_FOLDER, type Layout } from './layout.ts'

/** Told by their first bytes. SVG is not among them, since it can hold a script. */
const FORMATS = { png: /^\x89PNG\r\n/, jpeg: /^\xff\xd8\xff/, webp: /^RIFF.{4}WEBP/s }

export type Picture = { bytes: Buffer; format: string }

export function decodePicture(dataUrl: string): Picture {
  const bytes = Buffer.from(dataUrl.slice(dataUrl.indexOf(',') + 1), 'base64')
  if (bytes.length > LIMITS.pictureBytes) {
    throw new PinloopError('too-large', `A picture may have at most ${LIMITS.pictureBytes} bytes.`)
  }
  const start = bytes.toString('latin1', 0, 12)
  const format = Object.entries(FORMATS).find(([, signature]) => signature.test(start))?.[0]
  if (format) return { bytes, format }
  throw new PinloopError('invalid', 'A picture must be a PNG, JPEG or WebP image, as a data URL.')
}

const fileOf = ({ stateDir }: Layout, path: string): string =>
  join(stateDir, 'pictures', basename(path))

/** Gives the new file's path. Each picture has a name of its own, so a path never changes its content. */
export async function writePicture(layout: Layout, { bytes, format }: Picture): Promise<string> {
  const path = `${STATE_FOLDER}/pictures/${randomBytes(5).toString('hex')}.${format}`
  await mkdir(join(layout.stateDir, 'pictures'), { recursive: true })
  await writeFile(fileOf(layout, path), bytes, { flag: 'wx' })
  return path
}

export async function readPicture(layout: Layout, path: string): Promise<Blob | null> {
  const bytes = await readFile(fileOf(layout, path)).catch(() => null)
  return bytes && new Blob([bytes], { type: `image/${extname(path).slice(1)}` })
}

export function removePicture(layout: Layout, path: string): Promise<void> {
  return rm(fileOf(layout, path), { force: true })
}
