/** Where a paired browser keeps its token, in `localStorage` and under the prefix `pinloop:`. */
export const PAIRING_KEY = 'pairing'

/** Carries a browser's own secret, which marks the annotations that are its own. */
export const REPORTER_HEADER = 'x-pinloop-reporter'

/** Carries an `Identity`, as percent-encoded JSON. */
export const IDENTITY_HEADER = 'x-pinloop-identity'

/** The parameter of a link's fragment that holds an invitation. */
export const INVITATION_KEY = 'pinloop-invitation'
