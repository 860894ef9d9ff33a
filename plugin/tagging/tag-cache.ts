import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { mkdir, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileIdOf } from './site-table.ts'
import type { TaggedFile } from './tag-file.ts'

/** Long enough for the page that asked for these files to finish loading. */
const WRITE_DELAY_MS = 3000

export type TagCache = {
  /** `input` is everything that the result depends on. */
  remember(filePath: string, input: string, tag: () => TaggedFile | null): TaggedFile | null
  flush(): Promise<void>
}

function read(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    return ''
  }
}

/** One entry for each source file: a line with the input's hash, one with the mappings, then the code. */
export function createTagCache(folder: string): TagCache {
  const unwritten = new Map<string, string>()
  let timer: NodeJS.Timeout | undefined

  async function flush(): Promise<void> {
    clearTimeout(timer)
    try {
      for (const [file, entry] of unwritten) {
        unwritten.delete(file)
        await mkdir(folder, { recursive: true })
        await writeFile(`${file}.${process.pid}`, entry)
        await rename(`${file}.${process.pid}`, file)
      }
    } catch {
      // With no cache, tagging is only slower.
      unwritten.clear()
    }
  }

  function remember(
    filePath: string,
    input: string,
    tag: () => TaggedFile | null,
  ): TaggedFile | null {
    const file = join(folder, fileIdOf(filePath))
    const key = `${hash('sha1', input)}\n`
    const entry = unwritten.get(file) ?? read(file)
    if (entry.startsWith(key)) {
      const end = entry.indexOf('\n', key.length)
      return end === -1
        ? null
        : { mappings: entry.slice(key.length, end), code: entry.slice(end + 1) }
    }
    const result = tag()
    unwritten.set(file, result ? `${key}${result.mappings}\n${result.code}` : key)
    clearTimeout(timer)
    timer = setTimeout(() => void flush(), WRITE_DELAY_MS).unref()
    return result
  }

  return { remember, flush }
}
