import { existsSync, readdirSync } from 'node:fs'
import { mkdir, rename, writeFile } from 'node:fs/promises'
import { sep } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { readText } from './read-text.ts'
import { fileIdOf } from './site-table.ts'
import type { TaggedFile } from './tag-file.ts'

/** Writes to the cache of transformed files wait this long, so as not to slow the page load that requested them. */
const WRITE_DELAY_MS = 3000

export type TagCache = {
  /** Returns a file's cached transform, or undefined on a miss. `key` is one line that covers all of its inputs. */
  get(filePath: string, key: string): TaggedFile | null | undefined
  set(filePath: string, key: string, result: TaggedFile | null): void
  flush(): Promise<void>
}

/** Creates a disk cache of transformed source files. An entry is a key line, a source map line, then the code. */
export function createTagCache(folder: string): TagCache {
  const unwritten = new Map<string, string>()
  const fileOf = (filePath: string): string => folder + sep + fileIdOf(filePath)
  // Listing the cache folder once costs far less than a failed read for each missing file.
  const present = new Set(
    (existsSync(folder) ? readdirSync(folder) : []).map((name) => folder + sep + name),
  )
  let timer: NodeJS.Timeout | undefined

  async function flush(): Promise<void> {
    clearTimeout(timer)
    try {
      for (const [file, entry] of unwritten) {
        unwritten.delete(file)
        await mkdir(folder, { recursive: true })
        await writeFile(`${file}.${process.pid}`, entry)
        await rename(`${file}.${process.pid}`, file)
        present.add(file)
      }
    } catch (error) {
      // Ignore a failure to write the cache, which only makes adding source positions to JSX slower next time.
      debugError(error)
      unwritten.clear()
    }
  }

  return {
    get(filePath, key) {
      const file = fileOf(filePath)
      const entry = unwritten.get(file) ?? (present.has(file) ? readText(file) : null)
      if (!entry?.startsWith(`${key}\n`)) return undefined
      const end = entry.indexOf('\n', key.length + 1)
      if (end === -1) return null
      return { mappings: entry.slice(key.length + 1, end), code: entry.slice(end + 1) }
    },
    set(filePath, key, result) {
      const body = result ? `${result.mappings}\n${result.code}` : ''
      unwritten.set(fileOf(filePath), `${key}\n${body}`)
      clearTimeout(timer)
      timer = setTimeout(() => void flush(), WRITE_DELAY_MS).unref()
    },
    flush,
  }
}
