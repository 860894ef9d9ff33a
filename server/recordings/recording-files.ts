/** Reads and writes walkthrough recordings, which are stored in `.pinloop/recordings/[<ticket>/]<id>/`. */
import * as fs from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { isDeviceName } from '../../model/windows-device-name.ts'
import { proposalsOf } from '../../model/recording/proposed-notes.ts'
import {
  storedRecordingSchema,
  type StoredRecording,
  type Recording,
} from '../../model/recording/recording.ts'
import { SAMPLES_PER_MS, WAV_HEADER_BYTES } from '../../model/recording/audio-format.ts'
import { describeProblem } from '../../model/validate.ts'
import { readJson } from '../../project/system/json-file.ts'
import { repositoryOf, type Layout } from '../../project/system/layout.ts'
import { renderPlayer } from './player-html.ts'
import { renderWalkthrough } from './walkthrough-markdown.ts'

export const SOUND_FILE = 'audio.wav'
const RECORDING_FILE = 'recording.json'

const recordingsFolder = ({ stateDir }: Layout): string => join(stateDir, 'recordings')
const isRecording = (folder: string): boolean => fs.existsSync(join(folder, RECORDING_FILE))

function listSubfolders(folder: string): string[] {
  const entries = fs.existsSync(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : []
  return entries.filter((it) => it.isDirectory()).map(({ name }) => join(folder, name))
}

/** Lists the folders of all recordings, oldest first. */
export function listRecordingFolders(layout: Layout): string[] {
  return listSubfolders(recordingsFolder(layout))
    .flatMap((it) => (isRecording(it) ? it : listSubfolders(it).filter(isRecording)))
    .toSorted((a, b) => basename(a).localeCompare(basename(b)))
}

export const findRecordingFolder = (layout: Layout, id: string): string | undefined =>
  listRecordingFolders(layout).find((it) => basename(it) === id)

export function recordingFolderPath(layout: Layout, id: string, ticket: string | null): string {
  const ticketFolder = ticket && isDeviceName(ticket) ? `ticket-${ticket}` : ticket
  return join(recordingsFolder(layout), ticketFolder ?? '', id)
}

export function countSamples(folder: string): number {
  const size = fs.statSync(join(folder, SOUND_FILE), { throwIfNoEntry: false })?.size ?? 0
  return Math.max(0, Math.floor((size - WAV_HEADER_BYTES) / 2))
}

function toRecording(layout: Layout, folder: string, stored: StoredRecording): Recording {
  return {
    ...stored,
    ticket: dirname(folder) === recordingsFolder(layout) ? null : basename(dirname(folder)),
    folder: relative(repositoryOf(layout), folder).replaceAll(sep, '/'),
    soundMs: Math.round(countSamples(folder) / SAMPLES_PER_MS),
    proposals: proposalsOf(stored),
  }
}

export function readRecording(layout: Layout, folder: string): Recording {
  const name = `${basename(folder)}/${RECORDING_FILE}`
  const json = readJson(join(folder, RECORDING_FILE), name)
  const { data, error } = storedRecordingSchema.safeParse(json)
  if (!data) throw new PinloopError('not-ready', `${name}: ${describeProblem(error)}`)
  return toRecording(layout, folder, data)
}

/** Writes `recording.json`, and the Markdown and the HTML player too, so that an interrupted recording has them. */
export function saveRecording(layout: Layout, folder: string, stored: StoredRecording): Recording {
  fs.mkdirSync(join(folder, 'images'), { recursive: true })
  const recording = toRecording(layout, folder, stored)
  const files = {
    'walkthrough.md': renderWalkthrough(recording),
    'player.html': renderPlayer(recording),
    [RECORDING_FILE]: JSON.stringify(storedRecordingSchema.parse(stored), null, 2),
  }
  for (const [name, text] of Object.entries(files)) {
    const draft = join(folder, `${name}.${process.pid}.tmp`)
    fs.writeFileSync(draft, text)
    fs.renameSync(draft, join(folder, name))
  }
  return recording
}
