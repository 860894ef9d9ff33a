import { mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import * as z from 'zod'
import { bodySchema, recordingIdSchema } from '../../model/annotations/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { annotationsSchema } from '../../model/outputs/feedback.ts'
import {
  recordingPieceSchema,
  recordingSchema,
  ticketSchema,
} from '../../model/recording/recording.ts'
import { refusePublicToken } from '../access/caller.ts'
import { defineOperation, fileSchema, type Context } from './operation.ts'
import { senderOf } from '../access/authorship.ts'
import {
  findRecordingFolder,
  listRecordingFolders,
  recordingFolderPath,
  readRecording,
  saveRecording,
} from '../recordings/recording-files.ts'
import { savePiece } from '../recordings/save-piece.ts'
import { sendProposals } from './send-proposals.ts'

const recordingRefSchema = z.object({ id: recordingIdSchema })

/** Loads a recording. The owner can load any recording, and other callers only their own. */
function loadRecording({ project: { layout }, caller }: Context, id: string) {
  refusePublicToken(caller)
  const folder = findRecordingFolder(layout, id)
  const recording = folder && readRecording(layout, folder)
  if (recording && (caller.scope === 'owner' || recording.sender === senderOf(caller)))
    return { folder, recording }
  throw new PinloopError(
    'not-found',
    `There is no recording "${id}". See them all with: pinloop recordings`,
  )
}

export const addRecordingPiece = defineOperation({
  route: 'POST /recordings/:id/pieces',
  summary: 'Begin a recording, or add sound, a marker, its picture or video to it.',
  scope: 'submit',
  input: recordingRefSchema.extend({ piece: recordingPieceSchema }),
  output: z.null(),
  async perform(context, { id, piece }) {
    const { layout } = context.project
    refusePublicToken(context.caller)
    if (piece.type === 'start' && !findRecordingFolder(layout, id)) {
      const empty = { markers: [], videos: [], words: null, problem: null, sent: {} }
      const origin = { id, startedAt: new Date().toISOString(), sender: senderOf(context.caller) }
      const place = recordingFolderPath(layout, id, piece.ticket)
      saveRecording(layout, place, { ...piece, ...empty, ...origin })
    }
    const { folder, recording } = loadRecording(context, id)
    const updated = savePiece(layout, folder, recording, piece)
    if (updated !== recording || recording.soundMs === 0) saveRecording(layout, folder, updated)
    return null
  },
})

export const listRecordings = defineOperation({
  route: 'GET /recordings',
  summary: 'List the recordings, oldest first.',
  scope: 'owner',
  input: z.object({ ticket: z.string().optional() }),
  output: z.object({ recordings: z.array(recordingSchema) }),
  async perform({ project: { layout } }, { ticket }) {
    const all = listRecordingFolders(layout).map((it) => readRecording(layout, it))
    return {
      recordings: all.filter((it) => !ticket || it.ticket?.toLowerCase() === ticket.toLowerCase()),
    }
  },
})

export const showRecording = defineOperation({
  route: 'GET /recordings/:id',
  summary: 'Return a recording, with the annotations that it proposes.',
  scope: 'submit',
  input: recordingRefSchema,
  output: recordingSchema,
  perform: async (context, { id }) => loadRecording(context, id).recording,
})

export const getMarkerPicture = defineOperation({
  route: 'GET /recordings/:id/images/:number',
  summary: "Return a marker's picture.",
  scope: 'submit',
  input: recordingRefSchema.extend({ number: z.coerce.number() }),
  output: fileSchema,
  async perform(context, { id, number }) {
    const { folder, recording } = loadRecording(context, id)
    const path = recording.markers.find((it) => it.number === number)?.image
    if (!path) throw new PinloopError('not-found', `Click ${number} has no picture.`)
    return new Blob([readFileSync(join(folder, path))], { type: `image/${extname(path).slice(1)}` })
  },
})

export const transcribeRecording = defineOperation({
  route: 'POST /recordings/:id/transcribe',
  summary: 'Transcribe a recording. If that fails, its "problem" says why.',
  scope: 'submit',
  input: recordingRefSchema,
  output: recordingSchema,
  async perform(context, { id }) {
    const { folder } = loadRecording(context, id)
    const speech = await import('../recordings/transcribe.ts')
    return speech.transcribeRecording(context.project.layout, folder)
  },
})

export const sendRecording = defineOperation({
  route: 'POST /recordings/:id/send',
  summary: "Make annotations of a recording's proposals, as they were corrected.",
  scope: 'submit',
  input: recordingRefSchema.extend({
    notes: z
      .array(z.object({ key: z.string(), note: bodySchema, marker: z.int().nullable() }))
      .max(2000),
    held: z.boolean().default(false),
  }),
  output: z.object({ annotations: annotationsSchema }),
  perform: async (context, { id, notes, held }) => ({
    annotations: await sendProposals(context, loadRecording(context, id).folder, notes, held),
  }),
})

export const setRecordingTicket = defineOperation({
  route: 'POST /recordings/:id/ticket',
  summary: 'File a recording under a ticket.',
  scope: 'owner',
  input: recordingRefSchema.extend({ ticket: ticketSchema }),
  output: recordingSchema,
  async perform(context, { id, ticket }) {
    const { layout } = context.project
    const { folder, recording } = loadRecording(context, id)
    const place = recordingFolderPath(layout, id, ticket)
    mkdirSync(dirname(place), { recursive: true })
    renameSync(folder, place)
    return saveRecording(layout, place, recording)
  },
})

export const deleteRecording = defineOperation({
  route: 'POST /recordings/:id/delete',
  summary: 'Delete a recording for good. Its annotations stay.',
  scope: 'submit',
  input: recordingRefSchema,
  output: recordingSchema,
  async perform(context, { id }) {
    const { folder, recording } = loadRecording(context, id)
    rmSync(folder, { recursive: true })
    return recording
  },
})
