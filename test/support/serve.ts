import { once } from 'node:events'
import { onTestFinished } from 'vitest'
import type { Sandbox } from './sandbox.ts'

export function apiAt(url: string, token: string, headers = {}, request = fetch) {
  const send = (method: string, path: string, body?: unknown, more = {}) =>
    request(`${url}api${path}`, {
      method,
      headers: { authorization: `Bearer ${token}`, ...headers, ...more },
      body: JSON.stringify(body),
    })
  return {
    url,
    send,
    get: async (path: string) => (await send('GET', path)).json(),
    post: async (path: string, body = {}) => (await send('POST', path, body)).json(),
  }
}

/** Returns the first JSON output of a long-running `--json` command. Rejects if the command exits first. */
export async function firstOutput(child) {
  const failed = child.then(({ stderr }) => Promise.reject(new Error(stderr)))
  const [output] = await Promise.race([once(child.stdout, 'data'), failed])
  failed.catch(() => undefined)
  return JSON.parse(output)
}

/** Starts `pinloop serve` on a free loopback port, with the owner's token. */
export async function startServe(sandbox: Sandbox, args: string[] = [], port = 0) {
  const child = sandbox.cli(['serve', '--port', String(port), '--json', ...args])
  const { url } = await firstOutput(child)
  const stop = async (signal = 'SIGTERM') => void (child.kill(signal), await child)
  let log = ''
  child.stderr.on('data', (chunk) => (log += chunk))
  return { ...apiAt(url, sandbox.read('.pinloop/token')), stop, log: () => log }
}

export async function serveFor(sandbox: Sandbox, args: string[] = [], port = 0) {
  const server = await startServe(sandbox, args, port)
  onTestFinished(() => server.stop())
  return server
}
