import { MAX_FRAMES } from './source-tags.ts'

export const LIMITS = {
  noteCharacters: 20_000,
  targetsPerNote: 50,
  framesPerTarget: MAX_FRAMES,
  followUpsPerTask: 50,
  /** Larger files are skipped when detecting edits and tracking source positions. */
  textFileBytes: 2 * 1024 * 1024,
  pictureBytes: 5 * 1024 * 1024,
  recordingMinutes: 60,
  markersPerRecording: 500,
  videoBytes: 1024 * 1024 * 1024,
  patchBytes: 8 * 1024 * 1024,
  importBytes: 128 * 1024 * 1024,
  requestBytes: 8 * 1024 * 1024,
  requestValues: 1_000_000,
} as const

export const DAY_MS = 86_400_000
