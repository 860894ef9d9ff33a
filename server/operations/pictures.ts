import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { decodePicture } from '../../project/pictures/decode-picture.ts'
import { OWNER } from '../access/caller.ts'
import type { ProjectRegistry } from '../projects/project-registry.ts'
import { isSameSecret, signPicture } from '../access/signatures.ts'
import { defineOperation, fileSchema } from './operation.ts'
import { changeableBy, revisedBy } from '../access/authorship.ts'

export const setPicture = defineOperation({
  route: 'POST /annotations/:id/picture',
  summary: 'Set or remove the picture, as a data URL.',
  scope: 'submit',
  hosted: true,
  input: z.object({ id: z.string(), data: z.string().nullable() }),
  output: annotationSchema,
  async perform({ project: { store, pictures }, caller }, { id, data }) {
    const changeable = changeableBy(caller)
    await store.getAnnotation(id, changeable)
    const picture = data === null ? null : await pictures.write(decodePicture(data))
    // The old picture is deleted, or the new one on failure: erasing feedback finds pictures only through annotations.
    let unreferenced = picture
    try {
      let replaced: string | null = null
      const after = await store.changeAnnotation(
        id,
        (before) => {
          replaced = before.picture
          return { ...revisedBy(caller), picture }
        },
        changeable,
      )
      unreferenced = replaced
      return after
    } finally {
      if (unreferenced) await pictures.remove(unreferenced)
    }
  },
})

export const getPicture = defineOperation({
  route: 'GET /annotations/:id/picture',
  summary: 'Return the picture.',
  scope: 'submit',
  hosted: true,
  input: z.object({ id: z.string() }),
  output: fileSchema,
  async perform({ project: { store, pictures }, caller }, { id }) {
    const { picture } = await store.getAnnotation(id, { reporter: caller.reporter })
    const content = picture && (await pictures.read(picture))
    if (content) return content
    throw new PinloopError('not-found', `Annotation "${id}" has no picture.`)
  },
})

/** Returns a picture for a signed link in an issue tracker. The signature is checked instead of a token. */
export async function readSignedPicture(
  registry: ProjectRegistry,
  link: Record<'project' | 'id' | 'signature', string>,
): Promise<Blob> {
  const project = await registry.find(link.project)
  const picture = (await project?.store.listAnnotations({ id: link.id }))?.[0]?.picture
  if (project && picture && isSameSecret(link.signature, await signPicture(project, picture)))
    return getPicture.invoke({ project, caller: OWNER }, link)
  throw new PinloopError('not-found', 'There is no such picture.')
}
