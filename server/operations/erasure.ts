import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import type { Project } from '../../project/project.ts'
import type { AnnotationFilter } from '../../project/store/annotation-reads.ts'
import { keyOfUser } from '../access/signatures.ts'
import { defineOperation } from './operation.ts'
import { ANONYMOUS } from '../access/authorship.ts'

const BATCH = 500

/** Permanently deletes matching annotations. Pictures are deleted first, so an interrupted erasure can be repeated. */
export async function eraseMatching(
  { store, pictures }: Project,
  filter: AnnotationFilter,
): Promise<number> {
  for (let total = 0; ;) {
    const batch = await store.listAnnotations({ ...filter, withDeleted: true, limit: BATCH })
    if (batch.length === 0) return total
    for (const { picture } of batch) if (picture) await pictures.remove(picture)
    await store.eraseAnnotations(batch.map(({ id }) => id))
    total += batch.length
  }
}

export const eraseFeedback = defineOperation({
  route: 'POST /erase',
  summary: "Permanently delete one reporter's feedback, or the project's, with the pictures.",
  scope: 'owner',
  hosted: true,
  input: z
    .object({
      reporter: z
        .string()
        .min(1)
        .max(320)
        .optional()
        .describe("A reporter's id, the app's id for that user, or an email address."),
      project: z.string().optional().describe("The project's name, to erase everything."),
    })
    .refine(({ reporter, project }) => !reporter !== !project, 'takes "reporter" or "project"'),
  output: z.object({ annotations: z.int(), replies: z.int() }),
  async perform({ project }, { reporter, project: name }) {
    const { store } = project
    const erased = { annotations: 0, replies: 0 }
    if (!reporter) {
      if (name !== project.name)
        throw new PinloopError(
          'invalid',
          `This is the project "${project.name}". Nothing was erased.`,
        )
      erased.annotations = await eraseMatching(project, {})
      await store.eraseProjectData()
      await store.sweep()
      return erased
    }
    const senders = [
      ...(await store.listSenders(reporter)),
      ...(await store.listSenders(keyOfUser(reporter))),
    ]
    if (senders.length === 0)
      throw new PinloopError('not-found', `There is no reporter "${reporter}".`)
    for (const sender of senders) {
      // Anonymous reporters share one sender key, so their annotations are matched by email address.
      if (sender === ANONYMOUS && reporter !== ANONYMOUS) {
        const all = await store.listAnnotations({ reporter: sender, withDeleted: true })
        for (const { id, reporter: author } of all)
          if (author?.email?.toLowerCase() === reporter.toLowerCase())
            erased.annotations += await eraseMatching(project, { id })
        continue
      }
      erased.annotations += await eraseMatching(project, { reporter: sender })
      erased.replies += await store.eraseSender(sender)
    }
    await store.sweep()
    return erased
  },
})
