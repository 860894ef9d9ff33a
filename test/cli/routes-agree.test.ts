import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import { expect, test } from 'vitest'
import { operationsFor } from '../../server/http/routes.ts'
import { setPicture } from '../../server/operations/pictures.ts'
import { draft, PNG } from '../support/annotations.ts'
import { connectMcp } from '../support/mcp.ts'
import { ROOT } from '../support/paths.ts'
import { until } from '../support/processes.ts'
import { repository } from '../support/sandbox.ts'
import { serveFor } from '../support/serve.ts'

const ROUTES = {
  cli: async ({ json }) => ({
    read: () => json('read'),
    listen: () => json('listen', '--timeout', '0'),
    start: (id) => json('start', id),
    reply: (id, text) => json('reply', id, text),
    resolve: (id, reply) => json('resolve', id, '--reply', reply),
    reject: (id, reply) => json('reject', id, '--reply', reply),
    ask: (text) => json('ask', text, '--page', '/cart'),
    acceptEdit: (path) => json('accept-edit', path),
    list: () => json('list'),
    runs: () => json('runs'),
  }),
  async http(project) {
    const { get, post } = await serveFor(project)
    const act = (verb, id, body) => post(`/annotations/${id}/${verb}`, { as: 'agent', ...body })
    return {
      read: () => get('/feedback'),
      listen: () => get('/listen?timeout=0'),
      start: (id) => act('start', id),
      reply: (id, body) => act('reply', id, { body }),
      resolve: (id, reply) => act('resolve', id, { reply }),
      reject: (id, reply) => act('reject', id, { reply }),
      ask: (text) => post('/questions', { text, page: '/cart' }),
      acceptEdit: (path) => post('/edits/accept', { path }),
      list: async () => (await get('/annotations')).annotations,
      runs: async () => (await get('/runs')).runs,
    }
  },
  async mcp(project) {
    const { value } = await connectMcp(project)
    return {
      async read() {
        const { annotations, edits, summary } = await value('read_feedback')
        return { annotations, edits, summary }
      },
      listen: () => value('wait_for_feedback', { timeout: 0 }),
      start: (id) => value('start_annotation', { id }),
      reply: (id, text) => value('reply', { id, text }),
      resolve: (id, reply) => value('resolve_annotation', { id, reply }),
      reject: (id, reply) => value('reject_annotation', { id, reply }),
      ask: (text) => value('ask', { text, page: '/cart' }),
      acceptEdit: (path) => value('accept_edit', { path }),
      list: async () => (await value('list_annotations')).annotations,
      runs: async () => (await value('list_runs')).runs,
    }
  },
}

async function sessionBy(route: string) {
  const project = repository({ 'design.md': 'One\n', 'a.ts': '' })
  for (const id of ['aaa', 'bbb', 'ccc'])
    await project.inStore((store) =>
      store.addAnnotation(draft({ id, file: { path: 'a.ts', line: 1 } })),
    )
  const agent = await ROUTES[route](project)
  project.write({ 'design.md': 'Two\n' })
  const answers = [await agent.read(), await agent.listen(), await agent.start('aaa')]
  project.write({ 'a.ts': 'by the agent\n' })
  answers.push(
    await agent.resolve('aaa', 'Done'),
    await agent.reply('bbb', 'Which?'),
    await agent.reject('ccc', 'No'),
    await agent.acceptEdit('design.md'),
    await agent.read(),
  )
  const { id } = await agent.ask('Anything else?')
  answers.push(await agent.list(), await agent.runs())
  return JSON.parse(
    JSON.stringify(answers)
      .replaceAll(id, 'asked')
      .replace(/20\d\d-[^"]+Z/g, 'then'),
  )
}

test('the command line, HTTP and MCP give the same answers to the same session', async () => {
  const byCli = await sessionBy('cli')
  expect(byCli[0].summary).toMatchObject({ code: 3, design: 1 })
  expect(byCli[7].summary.total).toBe(0)
  expect(byCli[8].map(({ status, waitingOn }) => [status, waitingOn])).toEqual([
    ['resolved', null],
    ['open', 'person'],
    ['rejected', null],
    ['open', 'person'],
  ])
  expect(await sessionBy('http')).toEqual(byCli)
  expect(await sessionBy('mcp')).toEqual(byCli)
})

test('starting, answering or closing several annotations at once is all or nothing', async () => {
  const project = repository({ 'a.ts': '' })
  const { get, post } = await serveFor(project)
  const ids = [(await project.scriptOn('a.ts', {})).id, (await project.note('On no file')).id]
  expect((await get('/feedback/files')).files).toMatchObject([
    { path: 'a.ts', annotations: [{ id: ids[0] }], edit: null },
    { path: null, annotations: [{ id: ids[1] }] },
  ])
  expect(await project.json('read', '--by-file')).toEqual(await get('/feedback/files'))
  expect((await project.cli(['resolve', ...ids, 'nope'])).exitCode).toBe(1)
  await post('/bulk', { action: 'start', ids })
  expect(await get('/counts')).toMatchObject({ total: 2, working: 2 })
  await post('/bulk', { action: 'reply', ids, reply: 'Which?', as: 'agent' })
  expect(await project.json('count')).toMatchObject({
    open: 2,
    waitingOnPerson: 2,
    waitingOnAgent: 0,
  })
  const closed = { status: 'rejected', messages: [{ body: 'Which?' }, { body: 'No' }] }
  expect(await project.json('reject', ...ids, '--reply', 'No')).toMatchObject([closed, closed])
})

test('the OpenAPI document is valid, has every route, and describes real answers', async () => {
  const project = repository()
  const { get } = await serveFor(project)
  const document = await get('/openapi.json')
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true })
  const described = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((it) => `${it.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`),
  )
  const fixed = ['GET /health', 'POST /join', 'GET /events']
  expect(described.toSorted()).toEqual(
    [...fixed, ...operationsFor({ hasCheckout: true }).map((it) => it.route)].toSorted(),
  )
  expect(
    document.paths['/annotations'].post.requestBody.content['application/json'].schema.required,
  ).toEqual(['clientId'])

  await project.script({ write: { 'a.txt': 'a' } })
  const { worktree } = await project.json('run')
  for (const path of ['/runs', '/annotations', '/feedback', '/counts', '/live', '/collection']) {
    const answer = await get(path)
    expect(
      operationsFor({ hasCheckout: true })
        .find(({ route }) => route === `GET ${path}`)
        .output.parse(answer),
    ).toEqual(answer)
  }
  expect((await (await connectMcp(project)).value('list_runs')).runs).toMatchObject([{ worktree }])
})

test('MCP tools have output schemas, page their results and give pictures as images', async () => {
  const project = repository()
  const { tools, call, value } = await connectMcp(project)
  expect(tools.filter((it) => it.outputSchema?.type !== 'object' || !it.description)).toEqual([])
  const { id } = await project.note('First')
  await project.note('Second')
  await project.invoke(setPicture, { id, data: PNG })
  const first = await call('read_feedback', { limit: 1 })
  expect(first.structuredContent).toMatchObject({ annotations: [{ id }], total: 2, nextOffset: 1 })
  expect(first.content).toContainEqual({ type: 'image', mimeType: 'image/png', data: PNG })
  expect(await value('read_feedback', { offset: 1 })).toMatchObject({
    annotations: [{ note: 'Second' }],
    nextOffset: null,
  })
  await expect(value('start_annotation', { id: 'nope' })).rejects.toThrow(
    'There is no annotation "nope"',
  )
})

test('nothing that waits for approval reaches an agent over MCP', async () => {
  const project = repository()
  const { call } = await connectMcp(project)
  const { id } = await project.inStore((store) =>
    store.addAnnotation(draft({ note: 'Secret', approved: false })),
  )
  const names =
    'read_feedback list_annotations wait_for_feedback start_annotation reply resolve_annotation reject_annotation'
  for (const name of names.split(' '))
    expect(JSON.stringify(await call(name, { id, text: 'Hi', timeout: 0 }))).not.toContain('Secret')
  expect(await project.json('show', id)).toMatchObject({ status: 'open', messages: [] })
})

test('an MCP client that cancels its wait no longer counts as listening', async () => {
  const project = repository()
  const { call } = await connectMcp(project)
  const count = () => project.inStore((store) => store.countListeners())
  const giveUp = new AbortController()
  const waiting = call('wait_for_feedback', {}, { signal: giveUp.signal })
  await until(count)
  giveUp.abort()
  await expect(waiting).rejects.toThrow(/abort/i)
  await until(async () => (await count()) === 0)
})

test('every command and tool that a skill names is there, and works', async () => {
  const project = repository({ 'design.md': 'One\n' })
  const skills = readdirSync(join(ROOT, 'skills')).map((name) => {
    const text = readFileSync(join(ROOT, 'skills', name, 'SKILL.md'), 'utf8')
    expect(text).toMatch(new RegExp(`^---\nname: ${name}\ndescription: .+\n---\n`))
    return text
  })
  const named = (pattern: RegExp) =>
    new Set([...skills.join('').matchAll(pattern)].map(([, it]) => it))
  const commands = named(/`(?:npx )?pinloop ([^`]+)`/g)
  expect(commands.size).toBeGreaterThan(8)
  for (const command of commands) {
    const { id } = await project.note('Do it')
    project.write({ 'design.md': `${id}\n` })
    const line = command.replace('<id>', id).replace('<path>', 'design.md')
    const args = line.match(/"[^"]*"|\S+/g).map((it) => it.replaceAll('"', ''))
    expect([command, await project.cli(args)]).toMatchObject([
      command,
      { exitCode: 0, stderr: expect.stringMatching(/^(Following.*)?$/) },
    ])
  }
  const { tools } = await connectMcp(project)
  const toolNames = [...named(/`([a-z]+_[a-z_]+)`/g)]
  expect(toolNames).toHaveLength(3)
  expect(tools.map(({ name }) => name)).toEqual(expect.arrayContaining(toolNames))
})
