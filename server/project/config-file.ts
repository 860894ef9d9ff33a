import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import type * as z from 'zod'
import { classifierOf } from '../../model/artifact-globs.ts'
import type { ClassifyFile } from '../../model/classify.ts'
import { CONFIG_FILE, configSchema, type Config } from '../../model/config.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { suggestion } from '../../model/nearest.ts'
import { describeProblem } from '../../model/validate.ts'
import { readJson } from './json-file.ts'
import { foldersUp, toProjectPath, type Layout } from './layout.ts'

const explainKey: z.core.$ZodErrorMap = (issue) => {
  if (issue.code !== 'unrecognized_keys') return undefined
  const [key = ''] = issue.keys
  return `Unrecognized key: "${key}". ${suggestion(key, Object.keys((issue.inst as z.ZodObject).shape))}`
}

/** Lists a folder's config files in any letter case, so that a name that works on macOS also works on Linux. */
function configIn(folder: string): string[] {
  const names = readdirSync(folder).filter((it) => it.toLowerCase() === CONFIG_FILE)
  return (names.includes(CONFIG_FILE) ? [CONFIG_FILE] : names).map((it) => join(folder, it))
}

/** Returns the nearest config file between the starting folder and the project's root. */
export function findConfig({ start, root }: Layout): string | undefined {
  return foldersUp(start)
    .filter((folder) => folder.length >= root.length)
    .flatMap(configIn)[0]
}

export function loadConfig(layout: Layout): Config {
  const file = findConfig(layout)
  if (!file) return configSchema.parse({})

  const name = toProjectPath(layout, file)
  const result = configSchema.safeParse(readJson(file, name), { error: explainKey })
  if (result.success) return result.data
  throw new PinloopError('not-ready', `${name}: ${describeProblem(result.error)}`)
}

/**
 * Loads the config, or the defaults if it is invalid, so that a mistake in it never stops a note from being saved.
 * Commands that depend on the config call `loadConfig`, which reports the mistake.
 */
export function tolerantConfig(layout: Layout): Config {
  try {
    return loadConfig(layout)
  } catch (error) {
    debugError(error)
    return configSchema.parse({})
  }
}

export const tolerantClassifier = (layout: Layout): ClassifyFile =>
  classifierOf(tolerantConfig(layout).artifacts)
