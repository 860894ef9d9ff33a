import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { packageRoot } from '../../project/package-root.ts'

/** An answer that Node's server and a Web-standard one can both send. */
export type Page = { status: number; headers: Record<string, string>; body: string }

/** Served as built, past Vite's transforms, so none of the app's aliases or plugins can touch it. */
export async function builtFile(
  folder: string,
  name: string,
  options: object,
  headers = {},
): Promise<Page> {
  const isPlainName = /^[\w-]+\.js$/.test(name)
  const content =
    isPlainName &&
    (await readFile(join(packageRoot, 'dist', folder, name), 'utf8').catch(() => null))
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
