import * as z from 'zod'
import { recentSchema, type Recent } from './flight/entry.ts'
import { isChange } from './gesture-title.ts'
import { gestureSchema, type Gesture } from './gesture.ts'
import { LIMITS } from './limits.ts'
import type { Cluster } from './team/cluster.ts'
import { reporterSchema, type Reporter } from './team/reporter.ts'
import { keptTriageSchema, type Triage } from './team/triage.ts'
import { TRAIL_LENGTH } from './trail.ts'
import { targetSchema, type Target } from './target.ts'
import {
  ARTIFACTS,
  CATEGORIES,
  STATUSES,
  type Artifact,
  type Category,
  type Status,
} from './vocabulary.ts'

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

/** Text selected in a rendered document, with what stood before and after it. */
const quoteSchema = z.object({
  exact: z.string().min(1).max(5000),
  prefix: z.string().max(200),
  suffix: z.string().max(200),
})

export const filePlaceSchema = z.object({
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
  /** From the root element down, each element's place among its parent's. */
  path: z.array(z.int().nonnegative()).max(200),
  tag: z.string().max(200),
  /** A hash of the element's text, which may be private. */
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

/** The build whose positions a note has. A dirty one had changes that no commit holds. */
const buildSchema = z.object({
  commit: z.string().regex(/^[\da-f]{7,64}$/, "must be a commit's id"),
  dirty: z.boolean().default(false),
})

export const recordingIdSchema = z
  .string()
  .regex(/^\d{8}-\d{6}-[a-z\d]{4,12}$/, "must be a recording's id")

const momentSchema = z.object({ id: recordingIdSchema, at: z.number().nonnegative() })

const targetsSchema = z.array(targetSchema).max(LIMITS.targetsPerNote)
const categorySchema = z.enum(CATEGORIES).nullable()

export const newAnnotationSchema = z.object({
  note: bodySchema,
  /** Chosen by the sender, so that sending twice adds one annotation. */
  clientId: z.string().min(1).max(200),
  targets: targetsSchema.default([]),
  page: pageSchema.nullable().default(null),
  file: filePlaceSchema.nullable().default(null),
  gesture: gestureSchema.nullable().default(null),
  context: contextSchema.nullable().default(null),
  category: categorySchema.default(null),
  artifact: artifactSchema.optional(),
  build: buildSchema.optional(),
  /** What the flight recorder saw before the note. */
  recent: recentSchema.optional(),
  /** The recording that it was said in, and when. */
  recording: momentSchema.optional(),
  /** True keeps it from agents until Send. */
  held: z.boolean().default(false),
  /** An agent's annotation waits for a person's approval. */
  as: z.enum(['person', 'agent']).default('person'),
})

/** As a sender gives it. With a gesture that says what to change, the note may be left out. */
export const submissionSchema = newAnnotationSchema
  .extend({ note: bodySchema.optional() })
  .refine((it) => it.note !== undefined || (isChange(it.gesture) && it.targets.length > 0), {
    path: ['note'],
    error: 'is needed, unless there is a target with a retext, restyle, move or remove gesture',
  })

/** What can be changed after saving. */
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
/** Kept in UTC, since the store orders times as text. */
const timeSchema = z.iso
  .datetime({ offset: true })
  .transform((time) => (time.endsWith('Z') ? time : new Date(time).toISOString()))
  .pipe(z.iso.datetime())
const written = {
  author: authorSchema.default({ kind: 'person', name: 'Owner' }),
  approved: z.boolean().default(true),
  createdAt: timeSchema.default(() => new Date().toISOString()),
}

/** An annotation as another store has it. */
export const portableSchema = newAnnotationSchema.omit({ clientId: true, as: true }).extend({
  id: z.string().regex(/^[\w-]{1,64}$/, 'must be letters, digits, "_" and "-"'),
  cause: z.string().max(1100).nullable().default(null),
  status: statusSchema.default('open'),
  waitingOn: z.enum(['agent', 'person']).nullable().default('agent'),
  messages: z.array(z.object({ body: bodySchema, ...written })).default([]),
  ...written,
  reporter: reporterSchema.optional(),
  triage: keptTriageSchema.optional(),
})

/** An export, to be imported. Its pictures are data URLs, by annotation id. */
export const archiveSchema = z.object({
  annotations: z.array(portableSchema),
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
  /** False until the owner lets someone else's words reach an agent. */
  approved: boolean
  createdAt: string
}

/** What only some annotations have. */
export type Extras = {
  build?: Build | undefined
  recent?: Recent | undefined
  recording?: z.output<typeof momentSchema> | undefined
  reporter?: Reporter | undefined
  triage?: Triage | undefined
}

export type Annotation = Extras & {
  id: string
  note: string
  targets: Target[]
  page: Page | null
  file: FilePlace | null
  gesture: Gesture | null
  context: BrowserContext | null
  /** The screenshot's path from the main checkout's root, or `browser` where the browser keeps it. */
  picture: string | null
  category: Category | null
  artifact: Artifact
  status: Status
  waitingOn: 'agent' | 'person' | null
  /** The replies, oldest first. */
  messages: Message[]
  author: Author
  approved: boolean
  /** Saved in batch mode, and not sent yet. */
  held: boolean
  /** The run that took it last. */
  run: string | null
  /** The run in whose preview it was left, and to which it belongs. */
  preview: string | null
  /** For a follow-up, or a question about an edit: the id of the item that led to it. */
  cause: string | null
  cluster?: Cluster | undefined
  createdAt: string
  updatedAt: string
}

export type AnnotationCollection = { createdAt: string; page: Page; annotations: Annotation[] }
