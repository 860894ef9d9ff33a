import { existsSync, readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { readDevScriptFlags, findViteFolder } from '../../runner/previews/find-vite.ts'
import { loadConfigOrDefaults } from '../../project/config-file.ts'
import { readJson } from '../../project/system/json-file.ts'
import { ancestorFolders, toProjectPath, type Layout } from '../../project/system/layout.ts'

/** The names of Vite's config file, in the order in which Vite looks for them. */
const CONFIG_FILES = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((it) => `vite.config.${it}`)

export type App = { folder: string; /** From the project's root. */ config: string | undefined }

/** Finds the app's folder and Vite config. Throws if there is no Vite project, or more than one. */
export async function findApp(layout: Layout): Promise<App> {
  const { services } = loadConfigOrDefaults(layout)
  const named = Object.values(services).find(
    (it) => it.cwd && !(it.command ?? it.step ?? it.url),
  )?.cwd
  const folder = resolve(layout.root, named ?? (await findViteFolder(layout)))
  const present = readdirSync(folder)
  const given = readDevScriptFlags(folder).find(([flag = '']) => /^-+c/.test(flag))?.[1]
  const name = given ?? CONFIG_FILES.find((it) => present.includes(it))
  return { folder, config: name && toProjectPath(layout, join(folder, name)) }
}

/** Finds the nearest folder, at or above `folder`, in which a package is installed, and the package's version. */
export function findPackage(
  folder: string,
  name: string,
): { home: string; version: string } | undefined {
  const manifestOf = (home: string): string => join(home, 'node_modules', name, 'package.json')
  const home = ancestorFolders(folder).find((it) => existsSync(manifestOf(it)))
  if (!home) return undefined
  return { home, version: (readJson(manifestOf(home), name) as { version: string }).version }
}
