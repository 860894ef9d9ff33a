import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { debugError } from '../../../model/debug.ts'
import { packageRoot } from '../../../project/system/package-root.ts'

/** An HTTP response in a form that both a Node server and a Fetch API handler can send. */
export type Page = { status: number; headers: Record<string, string>; body: string }

/** Serves a script from `dist/`, bypassing Vite's transforms so that the app's aliases and plugins cannot alter it. */
export async function serveBuiltScript(
  folder: string,
  name: string,
  options: object,
  headers = {},
): Promise<Page> {
  const isPlainName = /^[\w-]+\.js$/.test(name)
  const content =
    isPlainName &&
    (await readFile(join(packageRoot, 'dist', folder, name), 'utf8').catch(debugError))
  if (!content) return { status: 404, headers: {}, body: '' }
  return {
    status: 200,
    headers: {
      'content-type': 'text/javascript; charset=utf-8',
      'cache-control': 'no-cache',
      ...headers,
    },
    body: content.replace('PLUGIN_OPTIONS', () => JSON.stringify(options)),
  }
}
