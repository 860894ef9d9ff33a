/** How many clicks a note carries, by which proof reaches its element. */
export const TRAIL_LENGTH = 20
