export const MOUNT_PATH = '/__pinloop'
export const API_PATH = `${MOUNT_PATH}/api`
export const OVERLAY_PATH = `${MOUNT_PATH}/overlay`
export const SHELL_PATH = `${MOUNT_PATH}/`
/** A preview answers this once it has forgotten what it compiled from files that have changed. */
export const FRESH_PATH = `${MOUNT_PATH}/fresh`
export const PAIR_PATH = `${MOUNT_PATH}/pair`

/** With this `Accept`, an app's Mock Service Worker lets a request through without a warning. */
export const UNMOCKED = 'msw/passthrough'

export const LOCAL_HOST = /^(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/i

/** Where a server has its routes. An address with no path has them at the usual one. */
export function mountOf(endpoint: string): string {
  const address = endpoint.replace(/\/+$/, '')
  return /^\w+:\/\/[^/]+$/.test(address) ? address + MOUNT_PATH : address
}
