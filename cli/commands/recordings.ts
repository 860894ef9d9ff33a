import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { formatClock, plural } from '../../model/printing.ts'
import type { Recording } from '../../model/recording/recording.ts'
import * as operations from '../../server/operations/recordings.ts'
import type { Context } from '../../server/operations/operation.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import { brief, table } from '../terminal/format.ts'
import type { Handler } from './handler.ts'

const needsTranscription = ({ soundMs, words }: Recording): boolean => soundMs > 0 && !words

function describeSpeech(it: Recording): string {
  if (it.soundMs === 0) return 'none'
  return it.words ? plural(it.words.length, 'word') : 'to transcribe'
}

function rowOf(it: Recording): string[] {
  const length = formatClock(Math.max(it.soundMs, it.markers.at(-1)?.at ?? 0))
  return [
    it.id,
    it.sender ? 'guest' : 'owner',
    length,
    `${it.markers.length}`,
    describeSpeech(it),
    `${Object.keys(it.sent).length}`,
    brief(it.folder, 200),
  ]
}

type Fields = { id?: string; ticket?: string; delete?: boolean; send?: boolean }

export const recordings: Handler<Fields> = async (context, { id, ticket, delete: removes }) => {
  if (!id) {
    if (removes) throw new PinloopError('invalid', 'Name the recording to delete.')
    const { recordings: value } = await operations.listRecordings.invoke(context, { ticket })
    const header = ['ID', 'BY', 'LENGTH', 'CLICKS', 'SPEECH', 'SENT', 'FOLDER']
    return { value, text: value.length > 0 ? table(header, value.map(rowOf)) : 'No recordings.' }
  }
  if (removes) {
    const value = await operations.deleteRecording.invoke(context, { id })
    return { value, text: `Deleted ${id}.` }
  }
  if (ticket) {
    const value = await operations.setRecordingTicket.invoke(context, { id, ticket })
    return { value, text: `It is in ${value.folder} now.` }
  }
  const value = await operations.showRecording.invoke(context, { id })
  const walkthrough = join(repositoryOf(context.project.layout), value.folder, 'walkthrough.md')
  return { value, text: readFileSync(walkthrough, 'utf8') }
}

/** Makes an annotation of each note drafted from a recording's speech. A visitor's stay theirs, so need approval. */
async function sendAll(context: Context, recording: Recording): Promise<number> {
  const { id, sender, proposals, sent } = recording
  const notes = proposals.filter(({ key, note }) => note && !sent[key])
  const caller = sender ? ({ scope: 'submit', reporter: sender } as const) : context.caller
  const result = await operations.sendRecording.invoke({ ...context, caller }, { id, notes })
  return result.annotations.length
}

export const transcribe: Handler<Fields> = async (context, { id, ticket, send }) => {
  const wanted = id
    ? [{ id }]
    : (await operations.listRecordings.invoke(context, { ticket })).recordings.filter(
        needsTranscription,
      )
  const [value, lines]: [Recording[], string[]] = [[], []]
  for (const one of wanted) {
    const done = await operations.transcribeRecording.invoke(context, one)
    const made =
      send && !done.problem ? `, ${plural(await sendAll(context, done), 'annotation')}` : ''
    const result = `${plural(done.words?.length ?? 0, 'word')}${made}, in ${done.folder}/walkthrough.md`
    lines.push(`${done.id}: ${done.problem ? brief(done.problem, 500) : result}`)
    value.push(await operations.showRecording.invoke(context, one))
  }
  return {
    value,
    text: lines.join('\n') || 'Nothing waits to be transcribed.',
    failed: value.some(({ problem }) => problem),
  }
}
