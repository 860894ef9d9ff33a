import type { Options } from '../options.ts'
import type { Backend } from './backend.ts'
import { createClient } from './client.ts'
import { serverBackend } from './server-backend.ts'
import { browserTextStore } from '../storage/browser-storage.ts'

/** Stores on the team server if `endpoint` is set, else on the dev server, else in the browser (loaded on demand). */
export function chooseBackend(options: () => Options): Backend {
  const { endpoint, roots } = options()
  const access = endpoint
    ? import('./team-access.ts').then((it) => it.teamAccess(options))
    : undefined
  if (endpoint ?? roots) {
    const client = createClient(endpoint ?? location.origin, browserTextStore, access)
    return serverBackend(client, Boolean(endpoint))
  }
  const own = import('./browser-backend.ts').then(({ browserBackend }) => browserBackend(options))
  return {
    list: async () => (await own).list(),
    follow: async (...args) => (await own).follow(...args),
    add: async (...args) => (await own).add(...args),
    act: async (...args) => (await own).act(...args),
    picture: async (id) => (await own).picture(id),
    import: async (archive) => (await own).import(archive),
  }
}
