import * as fs from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import type { Kept, Piece } from '../../model/recording/recording.ts'
import { WAV_HEADER_BYTES, wavHeader } from '../../model/recording/sound.ts'
import { rooted } from '../../server/operations/sightings.ts'
import { decodePicture } from '../../server/pictures/format.ts'
import type { Layout } from '../../server/project/layout.ts'
import { samplesIn, SOUND_FILE } from './folder.ts'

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

/**
 * Saves one uploaded piece of a recording (sound, click, image or video), and returns the new `recording.json` data.
 */
export function addPiece(layout: Layout, folder: string, kept: Kept, piece: Piece): Kept {
  switch (piece.type) {
    case 'start':
      return kept
    case 'sound':
      writeAt(
        join(folder, SOUND_FILE),
        WAV_HEADER_BYTES + piece.sample * 2,
        Buffer.from(piece.data, 'base64'),
      )
      writeAt(join(folder, SOUND_FILE), 0, wavHeader(samplesIn(folder)))
      // An existing transcript does not cover the new audio, so it is discarded.
      return kept.words ? { ...kept, words: null } : kept
    case 'marker': {
      const earlier = kept.markers.find(({ number }) => number === piece.marker.number)
      const marker = { ...rooted(layout, piece.marker), image: earlier?.image ?? null }
      return {
        ...kept,
        markers: [...kept.markers.filter((it) => it !== earlier), marker].toSorted(
          (a, b) => a.at - b.at,
        ),
      }
    }
    case 'image': {
      const { bytes, format } = decodePicture(piece.data)
      const image = `images/${piece.number}.${format}`
      fs.writeFileSync(join(folder, image), bytes)
      return {
        ...kept,
        markers: kept.markers.map((it) => (it.number === piece.number ? { ...it, image } : it)),
      }
    }
    case 'video': {
      const file = `video-${Math.round(piece.at)}.${piece.format}`
      const isKnown = kept.videos.some((it) => it.file === file)
      if (!isKnown && kept.videos.length >= MAX_VIDEOS)
        throw new PinloopError('too-large', `A recording may have at most ${MAX_VIDEOS} videos.`)
      writeAt(join(folder, file), piece.byte, Buffer.from(piece.data, 'base64'))
      return isKnown ? kept : { ...kept, videos: [...kept.videos, { file, at: piece.at }] }
    }
  }
}
