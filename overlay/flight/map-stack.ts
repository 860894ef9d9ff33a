/** Maps error stacks to project files. Loaded on demand, when the flight recorder gets its first error. */
import { FlattenMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping'
import { parseStack, type StackFrameLite } from 'error-stack-parser-es/lite'
import { debugError } from '../../model/debug.ts'
import { MOUNT_PATH, UNMOCKED } from '../../model/routes.ts'
import type { Source } from '../../model/source.ts'
import type { Options } from '../options.ts'

const NON_PROJECT_URL = new RegExp(`node_modules|/@(vite|react-refresh|id)|${MOUNT_PATH}/`)
const FRAMES_READ = 20

const maps = new Map<string, Promise<TraceMap | undefined>>()

/** Prefers the HTTP cache, which has the script as it ran. The server may have a newer version. */
const read = async (address: string): Promise<string> =>
  (await fetch(address, { cache: 'force-cache', headers: { accept: `*/*, ${UNMOCKED}` } })).text()

async function loadMap(script: string): Promise<TraceMap | undefined> {
  const [, link] =
    [...(await read(script)).matchAll(/^\/\/# sourceMappingURL=(\S+)/gm)].at(-1) ?? []
  if (!link) return undefined
  // Decode an inline source map by hand: the page's security policy may forbid `fetch` for `data:` URLs.
  const [, inline] = link.startsWith('data:') ? link.split(',') : []
  const address = inline ? script : new URL(link, script).href
  const json = inline
    ? new TextDecoder().decode(Uint8Array.from(atob(inline), (it) => it.charCodeAt(0)))
    : await read(address)
  return new FlattenMap(json, address)
}

/** Converts a script's URL to a project path. Vite's URLs are relative to its root, or absolute after `/@fs`. */
function projectPathOf(address: string, { roots, base = '/' }: Options): string {
  const served = decodeURI(new URL(address, location.href).pathname)
  const path = served.startsWith(base) ? served.slice(base.length) : served.slice(1)
  if (!roots) return path
  const [, inProject] = path.startsWith('@fs/')
    ? path.split(`${roots.root.replace(/^\//, '')}/`)
    : []
  return inProject ?? [roots.viteRoot, path].filter(Boolean).join('/')
}

async function sourceOf(frame: StackFrameLite, options: Options): Promise<Source[]> {
  const { file = '', line = 0, col = 1 } = frame
  if (!line || !file.startsWith(`${location.origin}/`) || NON_PROJECT_URL.test(file)) return []
  const loading = maps.get(file) ?? loadMap(file).catch(debugError)
  maps.set(file, loading)
  const map = await loading
  const found = map && originalPositionFor(map, { line, column: col - 1 })
  const [address, lineNumber, columnNumber] = found?.source
    ? [found.source, found.line, found.column + 1]
    : [file, line, col]
  const exact = Boolean(found?.source && options.roots)
  if (NON_PROJECT_URL.test(address)) return []
  const filePath = projectPathOf(address, options)
  return [{ filePath, lineNumber, columnNumber, componentName: null, exact }]
}

/** Maps a stack trace through the page's source maps, and returns the frames that are in the project's files. */
export async function mapStack(trace: string, options: Options): Promise<Source[]> {
  const frames = parseStack(trace).slice(0, FRAMES_READ)
  return (await Promise.all(frames.map((it) => sourceOf(it, options)))).flat()
}
