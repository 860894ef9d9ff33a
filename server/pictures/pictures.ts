import { randomBytes } from 'node:crypto'
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises'
import { basename, extname, join } from 'node:path'
import type { ServerSettings } from '../../model/config/server.ts'
import { STATE_FOLDER } from '../project/layout.ts'
import type { Store } from '../store/store.ts'
import type { Picture } from './format.ts'

/** Where the bytes of one project's pictures are. */
export type Shelf = {
  put(name: string, bytes: Uint8Array): Promise<void>
  get(name: string): Promise<Uint8Array | null>
  remove(name: string): Promise<void>
}

/** A picture goes by its path on disk, wherever it is kept. */
export type Pictures = {
  /** Each picture has a name of its own, so a path never changes its content. */
  write(picture: Picture): Promise<string>
  read(path: string): Promise<Blob | null>
  remove(path: string): Promise<void>
}

function onDisk(folder: string): Shelf {
  return {
    async put(name, bytes) {
      await mkdir(folder, { recursive: true })
      await writeFile(join(folder, name), bytes, { flag: 'wx' })
    },
    get: (name) => readFile(join(folder, name)).catch(() => null),
    remove: (name) => rm(join(folder, name), { force: true }),
  }
}

type Home = { name: string; stateDir: string; store: Store }

/** New pictures go where `choice` says. Older ones are still found on disk and in the database. */
export function picturesOf(
  { name: project, stateDir, store }: Home,
  choice: () => ServerSettings['pictures'],
): Pictures {
  const disk = onDisk(join(stateDir, 'pictures'))
  const database: Shelf = {
    put: store.addPicture,
    get: store.getPicture,
    remove: store.removePicture,
  }
  async function shelves(): Promise<[Shelf, ...Shelf[]]> {
    const chosen = choice()
    if (typeof chosen !== 'object')
      return chosen === 'database' ? [database, disk] : [disk, database]
    return [(await import('./bucket.ts')).inBucket(chosen, project), disk, database]
  }
  return {
    async write({ bytes, format }) {
      const name = `${randomBytes(8).toString('hex')}.${format}`
      await (await shelves())[0].put(name, bytes)
      return `${STATE_FOLDER}/pictures/${name}`
    },
    async read(path) {
      for (const shelf of await shelves()) {
        const bytes = await shelf.get(basename(path))
        if (bytes) return new Blob([bytes], { type: `image/${extname(path).slice(1)}` })
      }
      return null
    },
    async remove(path) {
      for (const shelf of await shelves()) await shelf.remove(basename(path))
    },
  }
}
