import * as z from 'zod'
import { LIMITS } from './limits.ts'
import { targetSchema, type Target } from './target.ts'
import { ARTIFACTS, STATUSES, type Artifact, type Status } from './vocabulary.ts'

export const artifactSchema = z.enum(ARTIFACTS)
export const statusSchema = z.enum(STATUSES)

export const bodySchema = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(LIMITS.noteCharacters, `must be at most ${LIMITS.noteCharacters} characters`)

const pageSchema = z.object({
  domain: z.string().max(1000).default(''),
  path: z.string().min(1).max(8000),
})

const filePlaceSchema = z.object({
  path: z
    .string()
    .min(1)
    .max(1000)
    .refine(
      (path) => !/^([a-z]:)?[\\/]|(^|[\\/])\.\.([\\/]|$)/i.test(path),
      'must be inside the project, and relative to its root',
    ),
  line: z.int().positive().nullable().default(null),
})

export const newAnnotationSchema = z.object({
  note: bodySchema,
  /** Chosen by the sender, so that sending twice adds one annotation. */
  clientId: z.string().min(1).max(200),
  targets: z.array(targetSchema).max(LIMITS.targetsPerNote).default([]),
  page: pageSchema.nullable().default(null),
  file: filePlaceSchema.nullable().default(null),
  artifact: artifactSchema.optional(),
})

export type NewAnnotation = z.input<typeof newAnnotationSchema>
export type Page = z.output<typeof pageSchema>
export type FilePlace = z.output<typeof filePlaceSchema>
export type Author = { kind: 'person' | 'agent'; name: string }

export type Message = {
  author: Author
  body: string
  /** False until the owner lets someone else's words reach an agent. */
  approved: boolean
  createdAt: string
}

export type Annotation = {
  id: string
  note: string
  targets: Target[]
  page: Page | null
  file: FilePlace | null
  artifact: Artifact
  status: Status
  waitingOn: 'agent' | 'person' | null
  /** The replies, oldest first. */
  messages: Message[]
  author: Author
  approved: boolean
  /** The run that took it last. */
  run: string | null
  createdAt: string
  updatedAt: string
}

export type AnnotationCollection = { createdAt: string; page: Page; annotations: Annotation[] }
