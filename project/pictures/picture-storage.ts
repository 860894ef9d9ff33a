import { randomBytes } from 'node:crypto'
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises'
import { basename, extname, join } from 'node:path'
import type { ServerSettings } from '../../model/config/server.ts'
import { debugError } from '../../model/debug.ts'
import { STATE_FOLDER } from '../system/layout.ts'
import type { Store } from '../store/store.ts'
import type { Picture } from './decode-picture.ts'

/** A storage back end for one project's pictures: a folder, the database or a bucket. */
export type PictureBackend = {
  put(name: string, bytes: Uint8Array): Promise<void>
  get(name: string): Promise<Uint8Array | null>
  remove(name: string): Promise<void>
}

/** A project's pictures. Each is identified by a path under `.pinloop/pictures`, whichever back end stores it. */
export type PictureStorage = {
  /** Saves a picture under a new random name and returns its path, so a path's content never changes. */
  write(picture: Picture): Promise<string>
  read(path: string): Promise<Blob | null>
  remove(path: string): Promise<void>
}

function createDiskBackend(folder: string): PictureBackend {
  return {
    async put(name, bytes) {
      await mkdir(folder, { recursive: true })
      await writeFile(join(folder, name), bytes, { flag: 'wx' })
    },
    get: async (name) => (await readFile(join(folder, name)).catch(debugError)) ?? null,
    remove: (name) => rm(join(folder, name), { force: true }),
  }
}

type ProjectParts = { name: string; stateDir: string; store: Store }

/**
 * Creates a project's picture storage. New pictures go to the configured back end. Reads also try the disk and the
 * database, for pictures that were saved under an earlier setting.
 */
export function createPictureStorage(
  { name: project, stateDir, store }: ProjectParts,
  choice: () => ServerSettings['pictures'],
): PictureStorage {
  const disk = createDiskBackend(join(stateDir, 'pictures'))
  const database: PictureBackend = {
    put: store.addPicture,
    get: store.getPicture,
    remove: store.removePicture,
  }
  async function listBackends(): Promise<[PictureBackend, ...PictureBackend[]]> {
    const chosen = choice()
    if (typeof chosen !== 'object')
      return chosen === 'database' ? [database, disk] : [disk, database]
    return [(await import('./s3-backend.ts')).createS3Backend(chosen, project), disk, database]
  }
  return {
    async write({ bytes, format }) {
      const name = `${randomBytes(8).toString('hex')}.${format}`
      await (await listBackends())[0].put(name, bytes)
      return `${STATE_FOLDER}/pictures/${name}`
    },
    async read(path) {
      for (const backend of await listBackends()) {
        const bytes = await backend.get(basename(path))
        if (bytes) return new Blob([bytes], { type: `image/${extname(path).slice(1)}` })
      }
      return null
    },
    async remove(path) {
      for (const backend of await listBackends()) await backend.remove(basename(path))
    },
  }
}
