import * as z from 'zod'
import { contextSchema, pageSchema } from '../annotations/annotation.ts'
import { recentSchema } from '../flight/entry.ts'
import { LIMITS } from '../limits.ts'
import { targetSchema } from '../annotations/target.ts'
import { SAMPLES_PER_MS } from './audio-format.ts'

const LONGEST_MS = LIMITS.recordingMinutes * 60_000
const MAX_SAMPLES = LONGEST_MS * SAMPLES_PER_MS
const TOO_LONG = `is past the limit of ${LIMITS.recordingMinutes} minutes`

/** A time in milliseconds from the recording's start. */
const moment = z.number().min(0).max(LONGEST_MS, TOO_LONG)
const markerNumber = z.int().min(1).max(LIMITS.markersPerRecording)

/** The name of the ticket that a recording is filed under. It becomes a folder name, so its characters are limited. */
export const ticketSchema = z
  .string()
  .regex(
    /^[\p{L}\d]([\p{L}\d_.-]{0,58}[\p{L}\d])?$/u,
    'must be letters, digits, ".", "_" and "-", such as SHOP-12',
  )

const markerSchema = z.object({
  number: markerNumber,
  at: moment,
  targets: z.array(targetSchema).max(LIMITS.targetsPerNote),
  page: pageSchema.nullable(),
  context: contextSchema.nullable(),
  recent: recentSchema.optional(),
})

/** One piece of a recording's upload. Any piece may be sent twice. Audio and video data are base64. */
export const recordingPieceSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('start'),
    kind: z.enum(['walkthrough', 'note']),
    ticket: ticketSchema.nullable(),
    page: pageSchema.nullable(),
  }),
  z.object({
    type: z.literal('sound'),
    sample: z.int().min(0).max(MAX_SAMPLES, TOO_LONG),
    data: z.base64(),
  }),
  z.object({ type: z.literal('marker'), marker: markerSchema }),
  z.object({ type: z.literal('image'), number: markerNumber, data: z.string() }),
  z.object({
    type: z.literal('video'),
    at: moment,
    format: z.enum(['webm', 'mp4']),
    byte: z.int().min(0).max(LIMITS.videoBytes, 'is past the limit for a video'),
    data: z.base64(),
  }),
])

const imagePath = z.string().regex(/^images\/\d+\.\w+$/)
const wordSchema = z.object({ text: z.string(), start: z.number(), end: z.number() })

/** The schema of `recording.json`. Files written by any released version must stay readable. */
export const storedRecordingSchema = z.object({
  id: z.string(),
  /** A `walkthrough` is a recording of the user talking and clicking. A `note` is one dictated note, about one spot. */
  kind: z.enum(['walkthrough', 'note']),
  startedAt: z.string(),
  /** The id of the visitor or teammate who made the recording, or an empty string for the owner. */
  sender: z.string(),
  page: pageSchema.nullable(),
  markers: z.array(markerSchema.extend({ image: imagePath.nullable() })),
  videos: z.array(z.object({ file: z.string(), at: z.number() })),
  /** The transcript, or null until the recording is transcribed. */
  words: z.array(wordSchema).nullable(),
  /** Why the last transcription failed. */
  problem: z.string().nullable(),
  /** The ids of the annotations created from the recording, each by the key of the note drafted from its speech. */
  sent: z.record(z.string(), z.string()),
})

const proposalSchema = z.object({
  key: z.string(),
  at: z.number(),
  marker: z.int().nullable(),
  note: z.string(),
})

export const recordingSchema = storedRecordingSchema
  .extend({
    ticket: z.string().nullable(),
    /** The recording's folder, relative to the main checkout's root. */
    folder: z.string(),
    soundMs: z.number(),
    proposals: z.array(proposalSchema),
  })
  .meta({ id: 'Recording' })

export type RecordingPiece = z.output<typeof recordingPieceSchema>
export type Marker = z.output<typeof markerSchema>
export type Word = z.output<typeof wordSchema>
export type StoredRecording = z.output<typeof storedRecordingSchema>
export type Proposal = z.output<typeof proposalSchema>
export type Recording = z.output<typeof recordingSchema>
