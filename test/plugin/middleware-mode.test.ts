import { once } from 'node:events'
import { execa } from 'execa'
import { expect, onTestFinished, test } from 'vitest'
import { fixtureApp } from '../support/fixture-app.ts'
import { apiAt } from '../support/serve.ts'

const HOST = `import { createServer } from 'node:http'
import * as vite from 'vite'
const { middlewares } = await vite.createServer({ server: { middlewareMode: true, ws: false }, logLevel: 'silent' })
const server = createServer(middlewares).listen(0, '127.0.0.1', () => console.log(server.address().port))`

test('commands find a Vite that runs inside another server, and it keeps the state private', async () => {
  const app = fixtureApp({
    stack: 'root',
    files: { 'host.js': HOST, '.gitignore': 'node_modules\n' },
  })
  app.commitAll()
  const host = execa(process.execPath, ['host.js'], {
    cwd: app.root,
    env: app.env,
    extendEnv: false,
    reject: false,
  })
  onTestFinished(async () => void (host.kill(), await host))
  const url = `http://127.0.0.1:${String(await once(host.stdout, 'data')).trim()}`
  const api = apiAt(`${url}/__pinloop/`, app.read('.pinloop/token'))
  expect(await api.post('/previews/original')).toEqual({ url })
  for (const path of ['/.pinloop/token', '/.git/pinloop/token'])
    expect((await fetch(url + path)).status).toBe(403)
})
