import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import {
  projectSettingsSchema,
  type ProjectSettings,
  type ServerSettings,
} from '../../model/config/server.ts'
import type { Run } from '../../model/run.ts'
import { DEFAULT_PROJECT } from '../../model/vocabulary.ts'
import { picturesOf, type Pictures } from '../pictures/pictures.ts'
import { openStore, type Store } from '../store/store.ts'
import { tolerantConfig } from './config-file.ts'
import type { Layout } from './layout.ts'
import { ensureStateFolder, STORE_FILE } from './state-folder.ts'

export type Project = {
  name: string
  layout: Layout
  /** False where a team's server has only the feedback, and none of the code. */
  hasCheckout: boolean
  store: Store
  pictures: Pictures
  settings: ProjectSettings
  /** Hands a run to the workers. Only Postgres has them. */
  enqueue?: ((run: Run) => Promise<void>) | undefined
  /** Keeps the store open for work that outlives its request, such as a run. */
  waitUntil(work: Promise<unknown>): void
  /** Aborts as it closes, for what was started on its behalf. */
  closed: AbortSignal
  close(): Promise<void>
}

type Parts = Pick<Project, 'name' | 'layout' | 'hasCheckout' | 'store' | 'enqueue'>

export function projectOf(parts: Parts, server: () => ServerSettings): Project {
  const { name, layout, store } = parts
  let background: Promise<unknown> = Promise.resolve()
  const closing = new AbortController()
  let settings: ProjectSettings | undefined
  return {
    ...parts,
    pictures: picturesOf({ name, store, stateDir: layout.stateDir }, () => server().pictures),
    // Most commands never ask, and so need not read the config.
    get settings() {
      const { projects } = server()
      return (settings ??=
        (Object.hasOwn(projects, name) && projects[name]) || projectSettingsSchema.parse({}))
    },
    waitUntil(work) {
      background = Promise.allSettled([background, work]).then(() => undefined)
    },
    closed: closing.signal,
    async close() {
      closing.abort()
      await background
      await store.close()
    },
  }
}

/** The project of a checkout. */
export async function openProject(layout: Layout): Promise<Project> {
  ensureStateFolder(layout.stateDir)
  const store = await openStore(join(realpathSync.native(layout.stateDir), STORE_FILE))
  let server: ServerSettings | undefined
  return projectOf(
    { name: DEFAULT_PROJECT, layout, hasCheckout: true, store },
    () => (server ??= tolerantConfig(layout).server),
  )
}
