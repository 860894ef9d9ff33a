import { randomBytes } from 'node:crypto'
import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import type { Layout } from '../../project/system/layout.ts'

export function proofPicturesFolder({ stateDir }: Layout, run: string): string {
  return join(stateDir, 'proofs', run)
}

export async function writePictures(
  layout: Layout,
  run: string,
  before: Buffer,
  after: Buffer,
): Promise<{ before: string; after: string }> {
  const [folder, stem] = [proofPicturesFolder(layout, run), randomBytes(4).toString('hex')]
  const names = { before: `${stem}-before.png`, after: `${stem}-after.png` }
  await mkdir(folder, { recursive: true })
  await writeFile(join(folder, names.before), before)
  await writeFile(join(folder, names.after), after)
  return names
}

export async function readProofPicture(layout: Layout, run: string, name: string): Promise<Blob> {
  const path = join(proofPicturesFolder(layout, run), basename(name))
  const bytes = await readFile(path).catch(debugError)
  if (bytes) return new Blob([bytes], { type: 'image/png' })
  throw new PinloopError('not-found', `Run "${run}" has no picture "${name}".`)
}
