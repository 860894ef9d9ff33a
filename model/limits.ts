export const LIMITS = {
  noteCharacters: 20_000,
  targetsPerNote: 50,
  framesPerTarget: 100,
  requestBytes: 1024 * 1024,
} as const
