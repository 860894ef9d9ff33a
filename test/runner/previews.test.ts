import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { expect, onTestFinished, test } from 'vitest'
import { ROOT } from '../support/paths.ts'
import { isRunning, until } from '../support/processes.ts'
import { repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const service = (NAME, env = {}, more = {}) => ({
  command: ['node', join(ROOT, 'test/fixtures/service.js')],
  env: { NAME, ...env },
  ...more,
})

function projectWith(services, more = {}) {
  const project = repository()
  project.configure({ ...SCRIPTED_CONFIG, services, ...more })
  const state = join(project.env.HOME, '.local/state/pinloop')
  const events = () =>
    readFileSync(join(project.env.HOME, 'services'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' '))
  onTestFinished(() => project.cli(['down', '--all']).then(() => undefined))
  return {
    ...project,
    state,
    events: () => events().map(([name, event]) => `${name} ${event}`),
    pids: () => [...new Set(events().map(([, , pid]) => Number(pid)))],
    supervisor: () =>
      parseInt(JSON.parse(readFileSync(join(state, 'supervisor-1.json'), 'utf8')).mark),
  }
}

/** Sends a GET to loopback whatever the URL's host name is, as a browser does for `.localhost`. */
async function get(url, options = {}) {
  const { protocol, port, host, hostname } = new URL(url)
  const client = protocol === 'https:' ? https : http
  const request = client.get({
    host: '127.0.0.1',
    port,
    servername: hostname.endsWith('.localhost') ? hostname : '',
    agent: false,
    ...options,
    headers: { host, ...options.headers },
  })
  const [response] = await once(request, 'response')
  return response.statusCode === 200 ? json(response) : response.resume().statusCode
}

test('services start in dependency order, side by side where they can, and know each other’s addresses', async () => {
  const project = projectWith(
    {
      web: service(
        'web',
        { API: '{{api.url}}', SITE: '{{run}}.{{project}}' },
        { dependsOn: ['api', 'cache'] },
      ),
      api: service(
        'api',
        { DB: '{{db.address}}', KEY: '{{seed.output}}' },
        { health: { http: '/health' }, variants: { staging: { url: 'https://staging.test' } } },
      ),
      seed: {
        step: ['node', '-p', '"key for " + process.env.DB'],
        env: { DB: '{{db.port}}' },
        dependsOn: ['db'],
      },
      // `db` and `cache` each wait for the other to start, so they come up only if they are started in parallel.
      db: service(
        'db',
        { WAIT_FOR: 'cache starts' },
        { address: 'postgres://127.0.0.1:{{port}}/{{run}}' },
      ),
      cache: service('cache', { WAIT_FOR: 'db starts' }),
    },
    { presets: { light: { api: 'staging' } }, preview: { addresses: 'names' } },
  )
  const { url, services } = await project.json('up')
  const named = Object.fromEntries(services.map((it) => [it.name, it]))
  expect(url).toMatch(/^http:\/\/web\.main\.app\.localhost:\d+$/)
  const events = project.events()
  expect(
    ['db listens', 'api starts', 'api listens', 'web starts'].map((it) => events.indexOf(it)),
  ).toEqual(events.flatMap((it, index) => (/db listens|api|web starts/.test(it) ? index : [])))
  const port = (await get(named.db.loopbackUrl)).env.PORT
  expect((await get(named.api.url)).env).toMatchObject({
    DB: `postgres://127.0.0.1:${port}/main`,
    KEY: `key for ${port}`,
  })
  expect((await get(url)).env).toMatchObject({ API: named.api.url, SITE: 'main.app' })
  expect([
    await get(url.replace('web', 'other')),
    await get(named.web.loopbackUrl, { headers: { host: 'evil.test' } }),
  ]).toEqual([502, 502])
  expect((await project.cli(['status'])).stdout).toMatch(/seed +done[^]*web +up +\d+ +http/)
  expect((await project.cli(['urls'])).stdout).toContain(named.api.loopbackUrl)

  const light = await project.json('up', '--preset', 'light')
  expect([light.url, light.services.find(({ name }) => name === 'web').loopbackUrl]).toEqual([
    url,
    named.web.loopbackUrl,
  ])
  expect((await get(url)).env.API).toBe('https://staging.test')

  const supervisor = project.supervisor()
  await project.cli(['down'])
  expect([
    project.pids().filter(isRunning),
    project.events().filter((it) => it.endsWith('stops'))[0],
  ]).toEqual([[], 'web stops'])
  expect((await project.cli(['logs', '--service', 'web'])).stdout).toBe('web is starting')
  await until(() => !isRunning(supervisor))
})

test.each([
  [
    'never gets healthy',
    service('api', { SICK: '1' }, { health: { http: '/' }, timeoutSeconds: 3 }),
    /"api" did not get healthy[^]*api is starting/,
  ],
  [
    'fails',
    { step: ['node', '-e', 'console.error("No such table"); process.exit(2)'] },
    /"api" exited with code 2[^]*No such table/,
  ],
])(
  'a service that %s is named with its last lines, and what had started is stopped',
  async (_, api, message) => {
    const project = projectWith({
      db: service('db'),
      api: { ...api, dependsOn: ['db'] },
      web: service('web', {}, { dependsOn: ['api'] }),
    })
    expect(await project.cli(['up'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(message),
    })
    expect([
      project.pids().filter(isRunning),
      project.events().includes('web starts'),
      await project.json('status'),
    ]).toEqual([[], false, []])
  },
)

test('a supervisor that is killed leaves no orphan, and the next command starts another', async () => {
  const project = projectWith({
    web: { ...service('web'), command: `node ${join(ROOT, 'test/fixtures/service.js')}; true` },
  })
  await project.cli(['up'])
  process.kill(project.supervisor(), 'SIGKILL')
  await until(() => !project.pids().some(isRunning))
  expect((await get((await project.json('up')).url)).env.NAME).toBe('web')
})

test('an idle preview stops, and a run’s stops when the run is closed', async () => {
  const project = projectWith({ web: service('web') }, { preview: { idleMinutes: 0.01 } })
  await project.cli(['up'])
  await until(() => project.events().includes('web stops'))

  project.configure({ ...SCRIPTED_CONFIG, services: { web: service('web') } })
  await project.script({ write: { 'a.txt': '' } })
  const { worktree } = await project.json('run', '--name', 'Fix.1')
  const { url, services } = await project.json('preview', 'Fix.1')
  expect([(await get(url)).env.PINLOOP_RUN, services[0].namedUrl]).toEqual([
    'Fix.1',
    expect.stringMatching(/\/web\.fix-1-\w+\.app\.localhost/),
  ])
  await project.cli(['accept', 'Fix.1'])
  expect([project.pids().filter(isRunning), existsSync(worktree)]).toEqual([[], false])
})

test('HTTPS uses a local authority, which only the trust command makes trusted', async () => {
  const project = projectWith({ web: service('web') }, { preview: { https: true } })
  const called = join(project.base, 'called')
  writeFileSync(join(project.bin, 'certutil'), `#!/bin/sh\necho "$@" > ${called}\n`, {
    mode: 0o755,
  })
  const [{ namedUrl, loopbackUrl }] = (await project.json('up')).services
  await expect(get(namedUrl)).rejects.toThrow(/certificate/)
  const file = join(project.state, 'authority/pinloop-authority.pem')
  for (const url of [namedUrl, loopbackUrl]) {
    const { headers } = await get(url, { ca: readFileSync(file), headers: { origin: url } })
    expect(headers.origin).toBe(url.replace('https', 'http'))
  }
  expect([(await project.cli(['trust'], { input: 'n\n' })).exitCode, existsSync(called)]).toEqual([
    1,
    false,
  ])
  await project.cli(['trust', '--yes'])
  expect(readFileSync(called, 'utf8')).toContain(`-i ${file}`)
})
