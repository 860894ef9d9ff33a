import { hash } from 'node:crypto'
import { existsSync, realpathSync } from 'node:fs'
import { isAbsolute, join } from 'node:path'
import { createFilter, type ResolvedConfig } from 'vite'
import { findLayout, toProjectPath } from '../../project/system/layout.ts'
import { componentFilter, type PinloopOptions } from '../options.ts'
import { BUILD_ID } from '../package-files.ts'
import { dialectOf, styleFor } from './jsx-dialect.ts'
import { readText } from './read-text.ts'
import { createTagCache } from './tag-cache.ts'
import { tagFile, type TaggedFile, type TagStyle } from './tag-file.ts'

export type Tagger = {
  /** Returns a file's path from the project's root, or null if the plugin's options exclude the file. */
  pathOf(file: string): string | null
  /** Marks a file's JSX with source positions. `style` (attribute or call) overrides the project's settings. */
  tag(code: string, file: string, style?: TagStyle): (TaggedFile & { style: TagStyle }) | null
  close(): Promise<void>
}

/** Creates the object that marks one project's JSX with source positions, with its settings and cache. */
export function createTagger(config: ResolvedConfig, options: PinloopOptions): Tagger {
  const layout = findLayout(config.root)
  const dialect = dialectOf(config)
  const acceptsFile = createFilter(options.include, options.exclude, { resolve: config.root })
  const acceptsComponent = componentFilter(options)
  const cache = createTagCache(join(config.cacheDir, 'pinloop'))
  const inputs = [BUILD_ID, options.includeComponents, options.excludeComponents]
  const settings = hash('sha1', inputs.map(String).join('\n'))
  function pathOf(file: string): string | null {
    if (!acceptsFile(file)) return null
    const path = toProjectPath(layout, file)
    // On a mapped Windows drive, Vite's paths use the drive letter while the project root uses the share's name.
    const isOnMappedDrive = isAbsolute(path) && existsSync(file)
    return isOnMappedDrive ? toProjectPath(layout, realpathSync.native(file)) : path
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
        // Do not cache code that another plugin transformed: the result also depends on the file on disk.
        if (!original) cache.set(filePath, key, tagged)
      }
      return tagged && { ...tagged, style }
    },
    close: () => cache.flush(),
  }
}
