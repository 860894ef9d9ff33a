/** How many recent clicks are stored with a note. Proof replays them to reach the annotated element. */
export const TRAIL_LENGTH = 20
