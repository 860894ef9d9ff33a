import * as z from 'zod'
import { artifactSchema } from '../annotations/annotation.ts'

/** A change that a person made to a file directly. */
export const editSchema = z
  .object({
    path: z.string(),
    artifact: artifactSchema,
    /** A unified diff against the file's baseline, with `\n` line endings. */
    patch: z.string(),
    change: z.enum(['added', 'changed', 'deleted', 'renamed']),
    /** For a renamed file, its previous path. */
    oldPath: z.string().nullable(),
    /** A warning that the patch is unreliable, set if the file's encoding could not be detected. */
    problem: z.string().nullable(),
  })
  .meta({ id: 'Edit' })

export type Edit = z.output<typeof editSchema>
