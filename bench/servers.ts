import { join } from 'node:path'
import { execa } from 'execa'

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
  generated: string
  rounds: number
  browser: import('playwright-core').Browser
}
