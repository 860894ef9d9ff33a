import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import {
  projectSettingsSchema,
  type ProjectSettings,
  type ServerSettings,
} from '../model/config/server.ts'
import type { Run } from '../model/runs/run.ts'
import { DEFAULT_PROJECT } from '../model/enums.ts'
import { createPictureStorage, type PictureStorage } from './pictures/picture-storage.ts'
import { openStore, type Store } from './store/store.ts'
import { loadConfigOrDefaults } from './config-file.ts'
import type { Layout } from './system/layout.ts'
import { ensureStateFolder, STORE_FILE } from './state/state-folder.ts'

export type Project = {
  name: string
  layout: Layout
  /** False for a hosted project, of which a team server has the feedback but not the code. */
  hasCheckout: boolean
  store: Store
  pictures: PictureStorage
  settings: ProjectSettings
  /** Queues a run for the workers. Defined only on Postgres, which the queue requires. */
  enqueue?: ((run: Run) => Promise<void>) | undefined
  /** Delays `close` until `work` ends. Use it for work that outlives its request, such as a run. */
  waitUntil(work: Promise<unknown>): void
  /** Aborts when the project closes, so that servers and watchers started for it can stop. */
  closed: AbortSignal
  close(): Promise<void>
}

type ProjectParts = Pick<Project, 'name' | 'layout' | 'hasCheckout' | 'store' | 'enqueue'>

export function createProject(parts: ProjectParts, server: () => ServerSettings): Project {
  const { name, layout, store } = parts
  let background: Promise<unknown> = Promise.resolve()
  const closing = new AbortController()
  let settings: ProjectSettings | undefined
  return {
    ...parts,
    pictures: createPictureStorage(
      { name, store, stateDir: layout.stateDir },
      () => server().pictures,
    ),
    // A getter, so that commands that never use the settings do not read the config file.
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

/** Opens a checkout's project with its SQLite store, and creates the state folder if needed. */
export async function openProject(layout: Layout): Promise<Project> {
  ensureStateFolder(layout.stateDir)
  const store = await openStore(join(realpathSync.native(layout.stateDir), STORE_FILE))
  let server: ServerSettings | undefined
  return createProject(
    { name: DEFAULT_PROJECT, layout, hasCheckout: true, store },
    () => (server ??= loadConfigOrDefaults(layout).server),
  )
}
