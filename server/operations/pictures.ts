import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import {
  decodePicture,
  readPicture,
  removePicture,
  writePicture,
} from '../project/picture-files.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { defineOperation, fileSchema } from './operation.ts'
import { revisedBy } from './speaker.ts'

export const setPicture = defineOperation({
  route: 'POST /annotations/:id/picture',
  summary: 'Set or remove the picture, as a data URL.',
  scope: 'submit',
  input: z.object({ id: z.string(), data: z.string().nullable() }),
  output: annotationSchema,
  async perform({ project: { store, layout }, caller }, { id, data }) {
    const own = { reporter: caller.reporter }
    const before = await store.getAnnotation(id, own)
    const picture = data === null ? null : await writePicture(layout, decodePicture(data))
    const after = await store.changeAnnotation(id, () => ({ ...revisedBy(caller), picture }), own)
    if (before.picture) await removePicture(layout, before.picture)
    return after
  },
})

export const getPicture = defineOperation({
  route: 'GET /annotations/:id/picture',
  summary: 'Give the picture.',
  scope: 'submit',
  input: z.object({ id: z.string() }),
  output: fileSchema,
  async perform({ project: { store, layout }, caller }, { id }) {
    const { picture } = await store.getAnnotation(id, { reporter: caller.reporter })
    const content = picture && (await readPicture(layout, picture))
    if (content) return content
    throw new PinloopError('not-found', `Annotation "${id}" has no picture.`)
  },
})
