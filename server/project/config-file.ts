import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { classifierOf } from '../../model/artifact-globs.ts'
import type { ClassifyFile } from '../../model/classify.ts'
import { CONFIG_FILE, configSchema, type Config } from '../../model/config.ts'
import { PinloopError } from '../../model/error.ts'
import { describeProblem } from '../../model/validate.ts'
import { readJson } from './json-file.ts'
import { foldersUp, toProjectPath, type Layout } from './layout.ts'

/** Reads the nearest config file between the starting folder and the project's root. */
export function loadConfig(layout: Layout): Config {
  const file = foldersUp(layout.start)
    .filter((folder) => folder.length >= layout.root.length)
    .map((folder) => join(folder, CONFIG_FILE))
    .find((candidate) => existsSync(candidate))
  if (!file) return configSchema.parse({})

  const name = toProjectPath(layout, file)
  const result = configSchema.safeParse(readJson(file, name))
  if (result.success) return result.data
  throw new PinloopError('not-ready', `${name}: ${describeProblem(result.error)}`)
}

/** A mistake in the config is reported where it matters, and never keeps a note from being saved. */
export function tolerantConfig(layout: Layout): Config {
  try {
    return loadConfig(layout)
  } catch {
    return configSchema.parse({})
  }
}

export const tolerantClassifier = (layout: Layout): ClassifyFile =>
  classifierOf(tolerantConfig(layout).artifacts)
