import * as fs from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import type { StoredRecording, RecordingPiece } from '../../model/recording/recording.ts'
import { WAV_HEADER_BYTES, wavHeader } from '../../model/recording/audio-format.ts'
import { withRelativePaths } from '../../runner/tasks/source-snapshots.ts'
import { decodePicture } from '../../project/pictures/decode-picture.ts'
import type { Layout } from '../../project/system/layout.ts'
import { countSamples, SOUND_FILE } from './recording-files.ts'

const MAX_VIDEOS = 20

/** Writes bytes at a file offset, so a repeated upload is harmless. Gaps stay zero, which in audio is silence. */
function writeAt(file: string, position: number, bytes: Uint8Array): void {
  const handle = fs.openSync(file, fs.constants.O_RDWR | fs.constants.O_CREAT)
  try {
    for (let done = 0; done < bytes.length;)
      done += fs.writeSync(handle, bytes, done, bytes.length - done, position + done)
  } finally {
    fs.closeSync(handle)
  }
}

/** Saves an uploaded piece of a recording (sound, click, image or video), and returns the new `recording.json` data. */
export function savePiece(
  layout: Layout,
  folder: string,
  stored: StoredRecording,
  piece: RecordingPiece,
): StoredRecording {
  switch (piece.type) {
    case 'start':
      return stored
    case 'sound': {
      const file = join(folder, SOUND_FILE)
      writeAt(file, WAV_HEADER_BYTES + piece.sample * 2, Buffer.from(piece.data, 'base64'))
      writeAt(file, 0, wavHeader(countSamples(folder)))
      // An existing transcript does not cover the new audio, so it is discarded.
      return stored.words ? { ...stored, words: null } : stored
    }
    case 'marker': {
      const earlier = stored.markers.find(({ number }) => number === piece.marker.number)
      const marker = { ...withRelativePaths(layout, piece.marker), image: earlier?.image ?? null }
      const markers = [...stored.markers.filter((it) => it !== earlier), marker]
      return { ...stored, markers: markers.toSorted((a, b) => a.at - b.at) }
    }
    case 'image': {
      const { bytes, format } = decodePicture(piece.data)
      const image = `images/${piece.number}.${format}`
      fs.writeFileSync(join(folder, image), bytes)
      const markers = stored.markers.map((it) =>
        it.number === piece.number ? { ...it, image } : it,
      )
      return { ...stored, markers }
    }
    case 'video': {
      const file = `video-${Math.round(piece.at)}.${piece.format}`
      const isKnown = stored.videos.some((it) => it.file === file)
      if (!isKnown && stored.videos.length >= MAX_VIDEOS)
        throw new PinloopError('too-large', `A recording may have at most ${MAX_VIDEOS} videos.`)
      writeAt(join(folder, file), piece.byte, Buffer.from(piece.data, 'base64'))
      return isKnown ? stored : { ...stored, videos: [...stored.videos, { file, at: piece.at }] }
    }
  }
}
