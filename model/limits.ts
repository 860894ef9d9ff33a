export const LIMITS = {
  noteCharacters: 20_000,
  targetsPerNote: 50,
  framesPerTarget: 100,
  pictureBytes: 5 * 1024 * 1024,
  requestBytes: 8 * 1024 * 1024,
} as const
