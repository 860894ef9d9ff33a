import { MAX_FRAMES } from './tags.ts'

export const LIMITS = {
  noteCharacters: 20_000,
  targetsPerNote: 50,
  framesPerTarget: MAX_FRAMES,
  pictureBytes: 5 * 1024 * 1024,
  requestBytes: 8 * 1024 * 1024,
} as const
