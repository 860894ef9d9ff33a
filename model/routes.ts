export const MOUNT_PATH = '/__pinloop'
export const API_PATH = `${MOUNT_PATH}/api`
export const OVERLAY_PATH = `${MOUNT_PATH}/overlay`
export const SHELL_PATH = `${MOUNT_PATH}/`
/** A preview's dev server responds at this path once it has invalidated the modules whose files have changed. */
export const FRESH_PATH = `${MOUNT_PATH}/fresh`
export const PAIR_PATH = `${MOUNT_PATH}/pair`

/** With this `Accept` header, an app's Mock Service Worker lets a request through without a warning. */
export const UNMOCKED = 'msw/passthrough'

export const LOCAL_HOST = /^(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/i

/** Returns the base URL of a Pinloop server's routes. If `endpoint` has no path, the default mount path is added. */
export function mountOf(endpoint: string): string {
  const address = endpoint.replace(/\/+$/, '')
  return /^\w+:\/\/[^/]+$/.test(address) ? address + MOUNT_PATH : address
}

/** Turns a route such as `GET /runs/:name/log` and its input into an HTTP request. */
export function toRequest(
  route: string,
  input: object = {},
): { method: string; path: string; body?: string } {
  const [method = '', pattern = ''] = route.split(' ')
  const fields: Record<string, unknown> = { ...input }
  const encode = (name: string): string => encodeURIComponent(String(fields[name]))
  const path = pattern.replace(/:(\w+)/g, (_, name: string) => {
    const segment = encode(name)
    fields[name] = undefined
    return segment
  })
  if (method === 'POST') return { method, path, body: JSON.stringify(fields) }
  const query = Object.keys(fields).filter((name) => fields[name] !== undefined)
  return {
    method,
    path: path + query.map((name, index) => `${index ? '&' : '?'}${name}=${encode(name)}`).join(''),
  }
}
