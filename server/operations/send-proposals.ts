import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import type { Context } from './operation.ts'
import { setPicture } from './pictures.ts'
import { readRecording, saveRecording } from '../recordings/recording-files.ts'
import { addAnnotation } from './write-annotations.ts'

type Correction = { key: string; note: string; marker: number | null }

/** Creates annotations from the notes that Pinloop drafted from a narrated recording. Resending adds no duplicate. */
export async function sendProposals(
  context: Context,
  folder: string,
  notes: Correction[],
  held: boolean,
): Promise<Annotation[]> {
  const { layout } = context.project
  const { id, markers, proposals, page } = readRecording(layout, folder)
  const annotations: Annotation[] = []
  for (const { key, note, marker: number } of notes) {
    const proposal = proposals.find((it) => it.key === key)
    const marker = markers.find((it) => it.number === number)
    if (!proposal || (number !== null && !marker))
      throw new PinloopError('not-found', `Recording ${id} has no "${proposal ? number : key}".`)
    // In a recording, a phrase spoken without a click gets the page of the next click, or else of the last click.
    const near = markers.find(({ at }) => at >= proposal.at) ?? markers.at(-1)
    const about = marker ?? { page: near?.page ?? page, context: near?.context ?? null }
    const own = { note, held, clientId: `${id} ${key}`, recording: { id, at: proposal.at } }
    const added = await addAnnotation.invoke(context, { ...about, ...own })
    const data =
      marker?.image &&
      !added.picture &&
      (await readFile(join(folder, marker.image), 'base64').catch(debugError))
    annotations.push(data ? await setPicture.invoke(context, { id: added.id, data }) : added)
    const now = readRecording(layout, folder)
    saveRecording(layout, folder, { ...now, sent: { ...now.sent, [key]: added.id } })
  }
  return annotations
}
