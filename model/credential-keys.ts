/** The `localStorage` key, after the prefix `pinloop:`, under which a paired browser stores its token. */
export const PAIRING_KEY = 'pairing'

/** The HTTP header with a browser's own secret, by which the server knows which annotations that browser wrote. */
export const REPORTER_HEADER = 'x-pinloop-reporter'

/** The HTTP header with the name and email address of a note's author (an `Identity`), as percent-encoded JSON. */
export const IDENTITY_HEADER = 'x-pinloop-identity'

/** The name of the URL fragment parameter that carries the token in an invitation link. */
export const INVITATION_KEY = 'pinloop-invitation'
