import { readFile } from 'node:fs/promises'
import type { ServerResponse } from 'node:http'
import { join } from 'node:path'
import { packageRoot } from '../../project/package-root.ts'

/** Served as built, past Vite's transforms, so none of the app's aliases or plugins can touch it. */
export async function serveBuiltFile(
  folder: string,
  name: string,
  options: object,
  response: ServerResponse,
): Promise<void> {
  const isPlainName = /^[\w-]+\.js$/.test(name)
  const content =
    isPlainName &&
    (await readFile(join(packageRoot, 'dist', folder, name), 'utf8').catch(() => null))
  if (!content) {
    response.writeHead(404).end()
    return
  }
  const headers = { 'content-type': 'text/javascript; charset=utf-8', 'cache-control': 'no-cache' }
  response
    .writeHead(200, headers)
    .end(content.replace('PLUGIN_OPTIONS', () => JSON.stringify(options)))
}
