import { existsSync, mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import type { ServerSettings } from '../../model/config/server.ts'
import { debugError } from '../../model/debug.ts'
import type { Run } from '../../model/runs/run.ts'
import { projectNameSchema } from '../../model/team/token.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { validate } from '../../model/validate.ts'
import { adaptStore, type CustomStore } from '../../project/store/custom-store.ts'
import type { Layout } from '../../project/system/layout.ts'
import { createProject, type Project } from '../../project/project.ts'
import { ensureStateFolder, STORE_FILE } from '../../project/state/state-folder.ts'
import type { Postgres } from '../../project/store/postgres.ts'
import { openStore, createStore, type Store } from '../../project/store/store.ts'
import { getOrOpen } from '../../project/system/lazy.ts'
import { createQueue, type Queue } from './run-queue.ts'

/** The projects of one server. Each project has its own store, which isolates it from the others. */
export type ProjectRegistry = {
  settings: ServerSettings
  /** The queue of runs for workers. Defined only on Postgres. */
  queue: Queue | undefined
  list: () => Promise<string[]>
  /** Opens an existing project, or returns undefined if there is none with that name. */
  find: (name: string) => Promise<Project | undefined>
  /** Opens a project, and creates it if needed. */
  open: (name: string) => Promise<Project>
  close: () => Promise<void>
}

type ProjectRegistryOptions = {
  layout: Layout
  settings: ServerSettings
  /** A `postgres://` URL, or `:memory:`. The default is one SQLite file for each project, in the state folder. */
  database?: string | undefined
  /** Supplies a custom store for the default project, and for each project in the settings. */
  store?: ((project: string) => CustomStore | Promise<CustomStore>) | undefined
  /** Opens the checkout's project, which is the default project when SQLite files are used. The caller closes it. */
  checkout?: (() => Promise<Project>) | undefined
}

type Stores = { list: () => Promise<string[]>; open: (name: string) => Promise<Store> }

const folderOf = ({ stateDir }: Layout, name: string): string =>
  name === DEFAULT_PROJECT ? stateDir : join(stateDir, 'projects', name)

function sqliteStores(layout: Layout): Stores {
  const folder = join(layout.stateDir, 'projects')
  const hasStore = (name: string): boolean => existsSync(join(folderOf(layout, name), STORE_FILE))
  return {
    list: async () => (existsSync(folder) ? readdirSync(folder).filter(hasStore) : []),
    open(name) {
      ensureStateFolder(layout.stateDir)
      mkdirSync(folderOf(layout, name), { recursive: true })
      return openStore(join(folderOf(layout, name), STORE_FILE))
    },
  }
}

function storesOf(options: ProjectRegistryOptions, postgres?: Postgres): Stores {
  const { layout, settings, database, store } = options
  if (postgres)
    return {
      list: postgres.listProjects,
      open: async (name) => createStore(await postgres.open(name)),
    }
  if (!store && !database) return sqliteStores(layout)
  return {
    list: async () => Object.keys(settings.projects),
    open: async (name) => (store ? adaptStore(await store(name)) : openStore(':memory:')),
  }
}

export async function openProjectRegistry(
  options: ProjectRegistryOptions,
): Promise<ProjectRegistry> {
  const { layout, database, store } = options
  const isPostgres = !store && database && database !== ':memory:'
  const postgres = isPostgres
    ? await (await import('../../project/store/postgres.ts')).openPostgres(database)
    : undefined
  const queue = postgres && createQueue(postgres.pool)
  const stores = storesOf(options, postgres)
  const checkout = database || store ? undefined : options.checkout
  // With a database or a custom store, pictures go there by default, since server processes may not share a disk.
  const pictures = options.settings.pictures ?? (database || store ? 'database' : 'disk')
  const settings = { ...options.settings, pictures } as const
  const opened = new Map<string, Promise<Project>>()

  async function openNew(name: string): Promise<Project> {
    const stateDir = folderOf(layout, validate(projectNameSchema, name))
    const parts = { name, layout: { ...layout, stateDir, hasGit: false }, hasCheckout: false }
    const enqueue = queue && ((run: Run) => queue.add(name, run))
    return createProject({ ...parts, store: await stores.open(name), enqueue }, () => settings)
  }

  function open(name: string): Promise<Project> {
    if (name === DEFAULT_PROJECT && checkout) return checkout()
    return getOrOpen(opened, name, () => openNew(name))
  }

  const list = async (): Promise<string[]> => [
    ...new Set([DEFAULT_PROJECT, ...(await stores.list()), ...opened.keys()]),
  ]
  return {
    settings,
    queue,
    list,
    open,
    find: async (name) =>
      name === DEFAULT_PROJECT || opened.has(name) || (await list()).includes(name)
        ? open(name)
        : undefined,
    async close() {
      for (const opening of opened.values()) await (await opening.catch(debugError))?.close()
      await queue?.close()
      await postgres?.close()
    },
  }
}
