import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { request as httpRequest } from 'node:http'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { execa } from 'execa'
import { ROOT } from './paths.ts'
import type { Sandbox } from './sandbox.ts'

export function copyShop(sandbox: Sandbox) {
  const filter = (path: string) => !/examples.shop.(node_modules|dist)/.test(path)
  cpSync(join(ROOT, 'examples', 'shop'), sandbox.root, { recursive: true, filter })
  sandbox.write({ '.gitignore': 'node_modules\n' })
}

/** Adds this checkout's build, and links to the packages installed in `from`, to the sandbox's `node_modules`. */
export function linkPackages(sandbox: Sandbox, from = ROOT) {
  const target = sandbox.path('node_modules')
  mkdirSync(target)
  for (const name of readdirSync(join(from, 'node_modules'))) {
    if (!name.startsWith('.')) symlinkSync(join(from, 'node_modules', name), join(target, name))
  }
  symlinkSync(ROOT, join(target, 'pinloop'))
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1')
  await new Promise((resolve) => probe.once('listening', resolve))
  const { port } = probe.address() as { port: number }
  await new Promise((resolve) => probe.close(resolve))
  return port
}

export function vite(sandbox: Sandbox, args: string[], cwd = sandbox.root) {
  const program = sandbox.path('node_modules/vite/bin/vite.js')
  return execa(process.execPath, [program, ...args], {
    cwd,
    env: sandbox.env,
    extendEnv: false,
    all: true,
  })
}

export type DevServer = Awaited<ReturnType<typeof startDevServer>>

/** Starts the sandbox's Vite on loopback, in a separate process. */
export async function startDevServer(
  sandbox: Sandbox,
  { args = [] as string[], cwd = sandbox.root, port = 0 } = {},
) {
  port ||= await freePort()
  const child = vite(
    sandbox,
    [...args, '--host', '127.0.0.1', '--port', String(port), '--strictPort'],
    cwd,
  )
  const ended = child.catch((error: unknown) => error)
  let output = ''
  await new Promise<void>((resolve, reject) => {
    child.all.on('data', (chunk) => {
      output += stripVTControlCharacters(String(chunk))
      if (output.includes('Local:')) resolve()
    })
    void ended.then(() => reject(new Error(`Vite ended:\n${output}`)))
  })

  /** Unlike `fetch`, this sends the path and the headers exactly as given. */
  async function request(
    method: string,
    path: string,
    headers: Record<string, string> = {},
    body?: unknown,
  ) {
    const sent = httpRequest({ host: '127.0.0.1', port, method, path, headers, agent: false })
    sent.end(typeof body === 'string' ? body : JSON.stringify(body))
    const [response] = await once(sent, 'response')
    const text = Buffer.concat(await response.toArray()).toString()
    return { status: response.statusCode, text, json: () => JSON.parse(text) }
  }

  return {
    port,
    url: `http://127.0.0.1:${port}`,
    output: () => output,
    request,
    /** Calls the API with the owner's token. */
    api: (method: string, path: string, body?: unknown, headers: Record<string, string> = {}) =>
      request(
        method,
        `/__pinloop/api${path}`,
        { authorization: `Bearer ${sandbox.read('.pinloop/token')}`, ...headers },
        body,
      ),
    stop: async () => {
      child.kill()
      await ended
    },
  }
}
