import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { findLayout } from '../project/system/layout.ts'

export type Variant = 'pinloop' | 'plain'
export type Server = { url: string; stop: () => Promise<void> }

/** Each variant has its own Vite cache folder, since Vite re-bundles dependencies when the plugins change. */
export const cacheDirOf = (app: string, variant: Variant): string =>
  join(app, 'node_modules', `.vite-bench-${variant}`)

export async function startServer(app: string, variant: Variant): Promise<Server> {
  const worker = join(import.meta.dirname, 'workers', 'dev-server.js')
  const child = execa(process.execPath, [worker, variant, cacheDirOf(app, variant)], {
    cwd: app,
    reject: false,
  })
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const address = /Listening on (\S+)/.exec(String(chunk))?.[1]
      if (address) resolve(address)
    })
    void child.then(({ stderr }) => reject(new Error(`The dev server ended:\n${stderr}`)))
  })
  return {
    url,
    async stop() {
      child.kill()
      await child
    },
  }
}

export type BenchContext = {
  /** The folder of the app to start: the one named on the command line, or else the generated app. */
  app: string
  /** The folders whose `.tsx` files the tagging benchmark uses. */
  sources: string[]
  /** The pages on which the built-in editor's benchmarks change texts and styles. If empty, those do not run. */
  pages: string[]
  generated: string
  rounds: number
  browser: import('playwright-core').Browser
}

export type Post = <Answer>(path: string, body?: object) => Promise<Answer>

/** Returns a function that posts to Pinloop's API on an app's dev server, with the owner's token. */
export function createApiPost(app: string, url: string): Post {
  return async (path, body = {}) => {
    const token = readFileSync(join(findLayout(app).stateDir, 'token'), 'utf8')
    const init = {
      method: 'POST',
      headers: { authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    }
    const response = await fetch(new URL(`/__pinloop/api${path}`, url), init)
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`)
    return response.json()
  }
}
