import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import type * as z from 'zod'
import { classifierOf } from '../model/config/artifact-globs.ts'
import type { ClassifyFile } from '../model/annotations/classify-artifact.ts'
import { CONFIG_FILE, configSchema, type Config } from '../model/config/config.ts'
import { debugError } from '../model/debug.ts'
import { PinloopError } from '../model/error.ts'
import { didYouMean } from '../model/did-you-mean.ts'
import { describeProblem } from '../model/validate.ts'
import { readJson } from './system/json-file.ts'
import { ancestorFolders, toProjectPath, type Layout } from './system/layout.ts'

const explainUnknownKey: z.core.$ZodErrorMap = (issue) => {
  if (issue.code !== 'unrecognized_keys') return undefined
  const [key = ''] = issue.keys
  return `Unrecognized key: "${key}". ${didYouMean(key, Object.keys((issue.inst as z.ZodObject).shape))}`
}

/** Lists a folder's config files in any letter case, so that a name that works on macOS also works on Linux. */
function listConfigFiles(folder: string): string[] {
  const names = readdirSync(folder).filter((it) => it.toLowerCase() === CONFIG_FILE)
  return (names.includes(CONFIG_FILE) ? [CONFIG_FILE] : names).map((it) => join(folder, it))
}

/** Returns the nearest config file between the starting folder and the project's root. */
export function findConfig({ start, root }: Layout): string | undefined {
  return ancestorFolders(start)
    .filter((folder) => folder.length >= root.length)
    .flatMap(listConfigFiles)[0]
}

export function loadConfig(layout: Layout): Config {
  const file = findConfig(layout)
  if (!file) return configSchema.parse({})

  const name = toProjectPath(layout, file)
  const result = configSchema.safeParse(readJson(file, name), { error: explainUnknownKey })
  if (result.success) return result.data
  throw new PinloopError('not-ready', `${name}: ${describeProblem(result.error)}`)
}

/**
 * Loads the config, or the defaults if it is invalid, so that a mistake in it never stops a note from being saved.
 * Commands that depend on the config call `loadConfig`, which reports the mistake.
 */
export function loadConfigOrDefaults(layout: Layout): Config {
  try {
    return loadConfig(layout)
  } catch (error) {
    debugError(error)
    return configSchema.parse({})
  }
}

export const loadClassifierOrDefault = (layout: Layout): ClassifyFile =>
  classifierOf(loadConfigOrDefaults(layout).artifacts)
