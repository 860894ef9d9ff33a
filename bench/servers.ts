import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { findLayout } from '../server/project/layout.ts'

export type Variant = 'pinloop' | 'plain'
export type Server = { url: string; stop: () => Promise<void> }

/** Each variant has its own, since Vite bundles dependencies again when the plugins change. */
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

export type Bench = {
  /** The app to start: the one given, or the generated one. */
  app: string
  /** Where the files to tag are. */
  sources: string[]
  /** The app's pages whose texts and styles are changed. With none, that is not measured. */
  pages: string[]
  generated: string
  rounds: number
  browser: import('playwright-core').Browser
}

export type Post = <Answer>(path: string, body?: object) => Promise<Answer>

/** Calls the API of an app's dev server as its owner. */
export function postTo(app: string, url: string): Post {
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
