export const MOUNT_PATH = '/__pinloop'
export const API_PATH = `${MOUNT_PATH}/api`
export const OVERLAY_PATH = `${MOUNT_PATH}/overlay`
export const PAIR_PATH = `${MOUNT_PATH}/pair`

/** Where a paired browser keeps its token, in `localStorage` and under the prefix `pinloop:`. */
export const PAIRING_KEY = 'pairing'

/** Carries a browser's own secret, which marks the annotations that are its own. */
export const REPORTER_HEADER = 'x-pinloop-reporter'

/** With this `Accept`, an app's Mock Service Worker lets a request through without a warning. */
export const UNMOCKED = 'msw/passthrough'
