export const FLIGHT = {
  entries: 1000,
  characters: 500,
  frames: 5,
  perNote: 20,
  slowMs: 1000,
} as const
