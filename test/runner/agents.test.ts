import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { agentSchema, settingsFor } from '../../model/config/agent.ts'
import { isToolCallAllowed } from '../../runner/agents/acp/permissions.ts'
import { resultJsonSchema, extractResult } from '../../runner/agents/parse-result.ts'
import { ROOT, SCRIPTED_AGENT } from '../support/paths.ts'
import { folder, repository } from '../support/sandbox.ts'

const ACP_AGENT = join(ROOT, 'test/fixtures/scripted-acp-agent.js')

test('a role inherits the limits, and the model only of the same agent', () => {
  const config = agentSchema.parse({
    name: 'claude',
    model: 'large',
    maxDollars: 2,
    roles: { general: { model: 'small', timeoutSeconds: 30 }, code: { name: 'codex' } },
  })
  expect(settingsFor(config, 'general')).toEqual({
    name: 'claude',
    model: 'small',
    maxDollars: 2,
    timeoutSeconds: 30,
  })
  expect(settingsFor(config, 'code')).toEqual({ name: 'codex', maxDollars: 2, timeoutSeconds: 600 })
  expect(settingsFor(config, 'code', 'claude')).toMatchObject({ name: 'claude', model: 'large' })
  const beside = agentSchema.parse({ command: ['a'], executable: 'bin/claude' })
  expect(settingsFor(beside, 'code', 'claude')).toEqual({
    name: 'claude',
    executable: 'bin/claude',
    timeoutSeconds: 600,
  })
})

test('each role goes to its own agent, and any ACP agent gets its model through the protocol', async () => {
  const project = repository()
  const general = { acp: ['node', ACP_AGENT], model: 'small' }
  project.configure({
    agent: { command: ['node', SCRIPTED_AGENT], model: 'large', roles: { general } },
  })
  await project.script({ write: { 'a.txt': 'a' } })
  await project.note('What is this?', { artifact: 'general' })
  expect((await project.json('run')).items).toMatchObject([
    { outcome: 'done' },
    { outcome: 'acknowledged', summary: 'small read: yes, edit: no, execute: no' },
  ])
  expect(project.tasks()).toMatchObject([{ role: 'code', model: 'large' }])
})

test('a command that reports more than its limit is stopped', async () => {
  const project = repository()
  const report = JSON.stringify({ usage: { inputTokens: 1, outputTokens: 1, dollars: 3 } })
  const command = [
    'node',
    '-e',
    `console.log(${JSON.stringify(report)}); setTimeout(() => {}, 60000)`,
  ]
  project.configure({ agent: { command, maxDollars: 1 } })
  await project.note('Spend')
  expect((await project.json('run')).items).toMatchObject([
    { outcome: 'failed', summary: expect.stringContaining('limit of $1'), usage: { dollars: 3 } },
  ])
})

test.each([
  [{ name: 'codex' }, 'npm install -g @openai/codex'],
  [{ name: 'codex', executable: process.execPath, maxDollars: 1 }, 'Set "agent.maxTokens"'],
  [{ acp: ['a'], command: ['b'] }, 'takes only one of'],
])('%j is refused before anything starts', async (agent, message) => {
  const project = repository()
  project.configure({ agent })
  await project.note('Change it')
  expect((await project.cli(['run'])).stderr).toContain(message)
  expect(await project.json('runs')).toEqual([])
})

test('an ACP agent may touch only named files inside its worktree', () => {
  const { root, base, path } = folder()
  symlinkSync(base, path('link'))
  const allows = (kind, ...paths) =>
    isToolCallAllowed({ kind, locations: paths.map((it) => ({ path: it })) }, 'edit', root)
  expect([allows('edit', 'a.ts', path('b/c.ts')), allows('read', 'a.ts')]).toEqual([true, true])
  const outside = ['../a', join(base, 'a'), 'link/a', '.git'].map((it) =>
    allows('edit', 'a.ts', it),
  )
  expect([...outside, allows('edit'), allows('fetch', 'a.ts')]).not.toContain(true)
})

test('a result is found at the end of a message, and a strict schema requires every field', () => {
  const result = { outcome: 'done', summary: 'Made {a} "b".', followUps: [{ note: 'c' }] }
  expect(
    extractResult(
      'It',
      `Use {"outcome": …}.\n\`\`\`json\n${JSON.stringify(result)}\n\`\`\`\nBye }`,
    ),
  ).toEqual(result)
  expect(() => extractResult('It', '{"outcome": "fine"}')).toThrow('is not a result')
  const { required, properties } = resultJsonSchema('code', { strict: true })
  expect([required, properties.followUps.anyOf[0].items.required]).toEqual([
    ['outcome', 'summary', 'followUps'],
    ['note', 'file'],
  ])
})
