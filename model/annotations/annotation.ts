import * as z from 'zod'
import { recentSchema, type Recent } from '../flight/entry.ts'
import { isChangeGesture } from './gesture-title.ts'
import { gestureSchema, type Gesture } from './gesture.ts'
import { LIMITS } from '../limits.ts'
import type { Cluster } from './cluster-reports.ts'
import { reporterSchema, type Reporter } from './reporter.ts'
import { storedTriageSchema, type Triage } from './triage.ts'
import { TRAIL_LENGTH } from '../click-trail.ts'
import { targetSchema, type Target } from './target.ts'
import { ARTIFACTS, CATEGORIES, STATUSES, type Artifact, type Category } from '../enums.ts'

export const artifactSchema = z.enum(ARTIFACTS)
export const statusSchema = z.enum(STATUSES)

export const bodySchema = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(LIMITS.noteCharacters, `must be at most ${LIMITS.noteCharacters} characters`)

export const pageSchema = z.object({
  domain: z.string().max(1000).default(''),
  path: z.string().min(1).max(8000),
})

/** Text selected in a rendered document, with the text just before and after it. */
const quoteSchema = z.object({
  exact: z.string().min(1).max(5000),
  prefix: z.string().max(200),
  suffix: z.string().max(200),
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
  quote: quoteSchema.optional(),
})

const clickSchema = z.object({
  /** The path from the root element to the clicked one, as each element's index among its siblings. */
  path: z.array(z.int().nonnegative()).max(200),
  tag: z.string().max(200),
  /** A hash of the clicked element's text. The text itself may be private, so it is not stored. */
  text: z.number(),
})

export const contextSchema = z.object({
  viewport: z.object({ width: z.number(), height: z.number() }),
  pixelRatio: z.number(),
  scroll: z.object({ x: z.number(), y: z.number() }),
  colorScheme: z.enum(['light', 'dark']),
  browser: z.string().max(200),
  /** The clicks since the last navigation, oldest first. */
  trail: z.array(clickSchema).max(TRAIL_LENGTH).optional(),
})

/** The build that a note's source positions refer to. `dirty` means that it had uncommitted changes. */
const buildSchema = z.object({
  commit: z.string().regex(/^[\da-f]{7,64}$/, "must be a commit's id"),
  dirty: z.boolean().default(false),
})

export const recordingIdSchema = z
  .string()
  .regex(/^\d{8}-\d{6}-[a-z\d]{4,12}$/, "must be a recording's id")

const recordingMomentSchema = z.object({ id: recordingIdSchema, at: z.number().nonnegative() })

const targetsSchema = z.array(targetSchema).max(LIMITS.targetsPerNote)
const categorySchema = z.enum(CATEGORIES).nullable()

export const newAnnotationSchema = z.object({
  note: bodySchema,
  /** An idempotency key chosen by the sender, so that sending a note twice adds only one annotation. */
  clientId: z.string().min(1).max(200),
  targets: targetsSchema.default([]),
  page: pageSchema.nullable().default(null),
  file: filePlaceSchema.nullable().default(null),
  gesture: gestureSchema.nullable().default(null),
  context: contextSchema.nullable().default(null),
  category: categorySchema.default(null),
  artifact: artifactSchema.optional(),
  build: buildSchema.optional(),
  /** The flight recorder's events from just before the note was written. */
  recent: recentSchema.optional(),
  /** For a spoken note: the id of its recording, and the time within that recording. */
  recording: recordingMomentSchema.optional(),
  /** True hides the note from agents until the user presses Send, as when the overlay sends notes in batches. */
  held: z.boolean().default(false),
  /** Who wrote the annotation. An annotation by an agent waits for a person's approval. */
  as: z.enum(['person', 'agent']).default('person'),
})

/** A new annotation as a client submits it. The note is optional if a gesture already describes the change. */
export const submissionSchema = newAnnotationSchema
  .extend({ note: bodySchema.optional() })
  .refine((it) => it.note !== undefined || (isChangeGesture(it.gesture) && it.targets.length > 0), {
    path: ['note'],
    error: 'is needed, unless there is a target with a retext, restyle, move or remove gesture',
  })

/** The fields of an annotation that can be edited after it is saved. */
export const revisionSchema = z
  .object({
    note: bodySchema,
    targets: targetsSchema,
    category: categorySchema,
    artifact: artifactSchema,
  })
  .partial()

export const authorSchema = z.object({
  kind: z.enum(['person', 'agent']),
  name: z.string().max(200),
})
/** A timestamp, converted to UTC because the store sorts timestamps as text. */
const timeSchema = z.iso
  .datetime({ offset: true })
  .transform((time) => (time.endsWith('Z') ? time : new Date(time).toISOString()))
  .pipe(z.iso.datetime())
const authorshipFields = {
  author: authorSchema.default({ kind: 'person', name: 'Owner' }),
  approved: z.boolean().default(true),
  createdAt: timeSchema.default(() => new Date().toISOString()),
}

/** An annotation with its thread, in the form used to copy it from one store to another. */
export const exportedAnnotationSchema = newAnnotationSchema
  .omit({ clientId: true, as: true })
  .extend({
    id: z.string().regex(/^[\w-]{1,64}$/, 'must be letters, digits, "_" and "-"'),
    cause: z.string().max(1100).nullable().default(null),
    status: statusSchema.default('open'),
    waitingOn: z.enum(['agent', 'person']).nullable().default('agent'),
    messages: z.array(z.object({ body: bodySchema, ...authorshipFields })).default([]),
    ...authorshipFields,
    reporter: reporterSchema.optional(),
    triage: storedTriageSchema.optional(),
  })

/** The contents of an export file. `pictures` maps annotation ids to data URLs. */
export const archiveSchema = z.object({
  annotations: z.array(exportedAnnotationSchema),
  pictures: z.record(z.string(), z.string()).default({}),
})

export type Build = z.output<typeof buildSchema>
export type Revision = z.output<typeof revisionSchema>
export type Archive = z.output<typeof archiveSchema>
export type BrowserContext = z.output<typeof contextSchema>
export type Page = z.output<typeof pageSchema>
export type FilePlace = z.output<typeof filePlaceSchema>
export type Click = z.output<typeof clickSchema>
export type TextQuote = z.output<typeof quoteSchema>
export type Author = { kind: 'person' | 'agent'; name: string }

export type Message = {
  author: Author
  body: string
  /** False for a reply by anyone but the owner, until the owner approves it. Agents see only approved replies. */
  approved: boolean
  createdAt: string
}

export type OptionalAnnotationFields = {
  build?: Build | undefined
  recent?: Recent | undefined
  recording?: z.output<typeof recordingMomentSchema> | undefined
  reporter?: Reporter | undefined
  triage?: Triage | undefined
}

export type Annotation = OptionalAnnotationFields & {
  id: string
  note: string
  targets: Target[]
  page: Page | null
  file: FilePlace | null
  gesture: Gesture | null
  context: BrowserContext | null
  /** The screenshot's path from the main checkout's root, or `browser` if it is stored only in the browser. */
  picture: string | null
  category: Category | null
  artifact: Artifact
  status: z.output<typeof statusSchema>
  waitingOn: 'agent' | 'person' | null
  /** The replies to the note, oldest first. */
  messages: Message[]
  author: Author
  approved: boolean
  /** True if the overlay saved the note to send later in a batch, and the user has not pressed Send yet. */
  held: boolean
  /** The name of the last run that worked on the annotation. */
  run: string | null
  /** If the note was left in a run's preview, that run's name. The note then belongs to that run. */
  preview: string | null
  /** If an agent created this annotation, to ask a question or for more code work: the run item that led to it. */
  cause: string | null
  cluster?: Cluster | undefined
  createdAt: string
  updatedAt: string
}

export type AnnotationCollection = { createdAt: string; page: Page; annotations: Annotation[] }
