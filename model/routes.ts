export const MOUNT_PATH = '/__pinloop'
export const API_PATH = `${MOUNT_PATH}/api`
export const OVERLAY_PATH = `${MOUNT_PATH}/overlay`
export const PAIR_PATH = `${MOUNT_PATH}/pair`

/** With this `Accept`, an app's Mock Service Worker lets a request through without a warning. */
export const UNMOCKED = 'msw/passthrough'
