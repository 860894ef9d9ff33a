/** Where a paired browser keeps its token, in `localStorage` and under the prefix `pinloop:`. */
export const PAIRING_KEY = 'pairing'

/** Carries a browser's own secret, which marks the annotations that are its own. */
export const REPORTER_HEADER = 'x-pinloop-reporter'
