import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { ancestorFolders, toProjectPath, type Layout } from '../../project/system/layout.ts'
import { listFiles } from '../../project/git/renames.ts'

const CONFIG = /(^|\/)vite\.config\.[cm]?[jt]s$/

const readTextOrEmpty = (file: string): string =>
  existsSync(file) ? readFileSync(file, 'utf8') : ''

/**
 * Returns the app's folder relative to the project root: the nearest Vite project at or above the folder in which
 * Pinloop started, or else the only Vite project in the repository.
 */
export async function findViteFolder(layout: Layout): Promise<string> {
  const above = ancestorFolders(layout.start).filter((it) => it.length >= layout.root.length)
  const nearest = above.find((folder) => readdirSync(folder).some((name) => CONFIG.test(name)))
  if (nearest !== undefined) return toProjectPath(layout, nearest)
  const all = layout.hasGit ? (await listFiles(layout.root)).filter((it) => CONFIG.test(it)) : []
  const withPlugin = all.filter((it) => readTextOrEmpty(join(layout.root, it)).includes('pinloop'))
  const [only, ...others] = (withPlugin.length > 0 ? withPlugin : all).map((it) =>
    posix.dirname(it),
  )
  if (only !== undefined && others.length === 0) return only
  if (only === undefined && existsSync(join(layout.start, 'index.html')))
    return toProjectPath(layout, layout.start)
  throw new PinloopError(
    'not-ready',
    only === undefined
      ? 'No Vite project was found. Say how to start the app under "services" in pinloop.config.json.'
      : `There are several Vite projects (${[only, ...others].join(', ')}). Run this in one, or name it under "services" in pinloop.config.json.`,
  )
}

/** Returns the `--config` and `--mode` that a folder's `dev` script passes to Vite, as [flag, value] pairs. */
export function readDevScriptFlags(folder: string): string[][] {
  const manifest = readTextOrEmpty(join(folder, 'package.json'))
  const script = /"dev"\s*:\s*"[^"]*\bvite\b([^"&|;]*)/.exec(manifest)?.[1] ?? ''
  const flags = script.matchAll(/(?<=\s)(--config|-c|--mode|-m)[ =]([\w./-]+)/g)
  return [...flags].map((match) => match.slice(1))
}

/** Returns the command that starts a folder's installed Vite, with the config and mode of its `dev` script. */
export function viteCommand(folder: string): string[] {
  const program = ancestorFolders(folder)
    .map((above) => join(above, 'node_modules', 'vite', 'bin', 'vite.js'))
    .find((file) => existsSync(file))
  if (!program)
    throw new PinloopError(
      'not-ready',
      "Vite is not installed. Install the project's packages first.",
    )
  const address = ['--host', '127.0.0.1', '--port', '{{port}}', '--strictPort']
  return [process.execPath, program, ...readDevScriptFlags(folder).flat(), ...address]
}
