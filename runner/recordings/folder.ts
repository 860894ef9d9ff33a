/** Reads and writes walkthrough recordings, which are stored in `.pinloop/recordings/[<ticket>/]<id>/`. */
import * as fs from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { isDeviceName } from '../../model/folder-name.ts'
import { proposalsOf } from '../../model/recording/proposals.ts'
import { keptSchema, type Kept, type Recording } from '../../model/recording/recording.ts'
import { SAMPLES_PER_MS, WAV_HEADER_BYTES } from '../../model/recording/sound.ts'
import { describeProblem } from '../../model/validate.ts'
import { readJson } from '../../server/project/json-file.ts'
import { repositoryOf, type Layout } from '../../server/project/layout.ts'
import { playerOf } from './player.ts'
import { walkthroughOf } from './walkthrough.ts'

export const SOUND_FILE = 'audio.wav'
const KEPT_FILE = 'recording.json'

const homeOf = ({ stateDir }: Layout): string => join(stateDir, 'recordings')
const isRecording = (folder: string): boolean => fs.existsSync(join(folder, KEPT_FILE))

function foldersIn(folder: string): string[] {
  const entries = fs.existsSync(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : []
  return entries.filter((it) => it.isDirectory()).map(({ name }) => join(folder, name))
}

/** Lists the folders of all recordings, oldest first. */
export function listFolders(layout: Layout): string[] {
  return foldersIn(homeOf(layout))
    .flatMap((it) => (isRecording(it) ? it : foldersIn(it).filter(isRecording)))
    .toSorted((a, b) => basename(a).localeCompare(basename(b)))
}

export const findFolder = (layout: Layout, id: string): string | undefined =>
  listFolders(layout).find((it) => basename(it) === id)

export const placeFor = (layout: Layout, id: string, ticket: string | null): string =>
  join(homeOf(layout), ticket && isDeviceName(ticket) ? `ticket-${ticket}` : (ticket ?? ''), id)

export function samplesIn(folder: string): number {
  const size = fs.statSync(join(folder, SOUND_FILE), { throwIfNoEntry: false })?.size ?? 0
  return Math.max(0, Math.floor((size - WAV_HEADER_BYTES) / 2))
}

function describe(layout: Layout, folder: string, kept: Kept): Recording {
  return {
    ...kept,
    ticket: dirname(folder) === homeOf(layout) ? null : basename(dirname(folder)),
    folder: relative(repositoryOf(layout), folder).replaceAll(sep, '/'),
    soundMs: Math.round(samplesIn(folder) / SAMPLES_PER_MS),
    proposals: proposalsOf(kept),
  }
}

export function readRecording(layout: Layout, folder: string): Recording {
  const name = `${basename(folder)}/${KEPT_FILE}`
  const { data, error } = keptSchema.safeParse(readJson(join(folder, KEPT_FILE), name))
  if (!data) throw new PinloopError('not-ready', `${name}: ${describeProblem(error)}`)
  return describe(layout, folder, data)
}

/**
 * Writes `recording.json`. Also rewrites the Markdown and the HTML player, so an interrupted recording has them too.
 */
export function saveRecording(layout: Layout, folder: string, kept: Kept): Recording {
  fs.mkdirSync(join(folder, 'images'), { recursive: true })
  const recording = describe(layout, folder, kept)
  const files = {
    'walkthrough.md': walkthroughOf(recording),
    'player.html': playerOf(recording),
    [KEPT_FILE]: JSON.stringify(keptSchema.parse(kept), null, 2),
  }
  for (const [name, text] of Object.entries(files)) {
    const draft = join(folder, `${name}.${process.pid}.tmp`)
    fs.writeFileSync(draft, text)
    fs.renameSync(draft, join(folder, name))
  }
  return recording
}
