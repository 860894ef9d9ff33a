import { hash } from 'node:crypto'
import { existsSync, realpathSync } from 'node:fs'
import { isAbsolute, join } from 'node:path'
import { createFilter, type ResolvedConfig } from 'vite'
import { findLayout, toProjectPath } from '../../server/project/layout.ts'
import { componentFilter, type PinloopOptions } from '../options.ts'
import { BUILD_ID } from '../package-files.ts'
import { dialectOf, styleFor } from './jsx-dialect.ts'
import { readText } from './read-text.ts'
import { createTagCache } from './tag-cache.ts'
import { tagFile, type TaggedFile, type TagStyle } from './tag-file.ts'

export type Tagger = {
  /** The file's path from the project's root, or null where the options leave it out. */
  pathOf(file: string): string | null
  /** `style` overrides the one that the project's settings suggest. */
  tag(code: string, file: string, style?: TagStyle): (TaggedFile & { style: TagStyle }) | null
  close(): Promise<void>
}

/** Tagging with one project's settings and cache. */
export function createTagger(config: ResolvedConfig, options: PinloopOptions): Tagger {
  const layout = findLayout(config.root)
  const dialect = dialectOf(config)
  const acceptsFile = createFilter(options.include, options.exclude, { resolve: config.root })
  const acceptsComponent = componentFilter(options)
  const cache = createTagCache(join(config.cacheDir, 'pinloop'))
  const settings = hash(
    'sha1',
    [BUILD_ID, options.includeComponents, options.excludeComponents].map(String).join('\n'),
  )
  function pathOf(file: string): string | null {
    if (!acceptsFile(file)) return null
    const path = toProjectPath(layout, file)
    // On a mapped drive, Vite has the drive's letter and the root the share's name.
    return isAbsolute(path) && existsSync(file)
      ? toProjectPath(layout, realpathSync.native(file))
      : path
  }

  return {
    pathOf,
    tag(code, file, wanted) {
      const filePath = pathOf(file)
      const suggested = styleFor(code, dialect)
      if (!filePath || !suggested) return null
      const style = wanted ?? suggested
      const key = [hash('sha1', code), style, settings].join()
      let tagged = cache.get(filePath, key)
      if (tagged === undefined) {
        const onDisk = readText(file)
        if (onDisk === null) return null
        const original = onDisk === code ? undefined : onDisk
        tagged = tagFile(code, { filePath, style, original, acceptsComponent })
        // Code that another plugin changed does not tell what is on disk.
        if (!original) cache.set(filePath, key, tagged)
      }
      return tagged && { ...tagged, style }
    },
    close: () => cache.flush(),
  }
}
