import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, onTestFinished, test } from 'vitest'
import which from 'which'
import { callTool, installAgent } from '../support/agents.ts'
import { ROOT } from '../support/paths.ts'
import { repository } from '../support/sandbox.ts'

function projectWithPinloop() {
  const project = repository({
    '.gitignore': 'node_modules\n',
    'package.json': '{}',
    'index.html': '',
  })
  mkdirSync(project.path('node_modules/.bin'), { recursive: true })
  symlinkSync(ROOT, project.path('node_modules/pinloop'))
  const shim = `#!/bin/sh\nexec node '${project.cliPath}' "$@"\n`
  writeFileSync(project.path('node_modules/.bin/pinloop'), shim, { mode: 0o755 })
  for (const name of ['npx', 'sh'])
    symlinkSync(realpathSync(which.sync(name)), join(project.bin, name))
  project.env.npm_config_offline = 'true'
  project.env.npm_config_update_notifier = 'false'
  const start = (name: string, args: string[]) =>
    execa(join(project.bin, name), args, {
      cwd: project.root,
      env: project.env,
      extendEnv: false,
      stdin: 'ignore',
      all: true,
    })
  return Object.assign(project, { start })
}

test('Claude Code finds the server and the skills that init installed, and works through feedback', async () => {
  const project = projectWithPinloop()
  const seen: string[] = []
  const model = await installAgent('claude', project, ({ toolResults }) => {
    seen.push(...toolResults.slice(seen.length))
    const id = /"id":"(\w+)"|ID: (\w+)/
      .exec(toolResults[0] ?? '')
      ?.slice(1)
      .join('')
    return (
      [
        callTool('mcp__pinloop__read_feedback', {}),
        callTool('mcp__pinloop__start_annotation', { id }),
        callTool('Write', { file_path: project.path('made.txt'), content: 'x' }),
        callTool('mcp__pinloop__resolve_annotation', { id, reply: 'Made it.' }),
      ][toolResults.length] ?? { content: 'Done.' }
    )
  })
  onTestFinished(model.stop)
  expect((await project.json('init')).agents).toEqual(['Claude Code'])
  project.commitAll()
  await project.note('Make a file')
  await project.start('claude', [
    '--print',
    '--mcp-config=.mcp.json',
    '--allowedTools=mcp__pinloop,Write',
    'Handle the feedback',
  ])
  expect(seen[0]).toContain('Make a file')
  expect(model.requests.at(-1)).toContain('pinloop-listen')
  expect(await project.json('list')).toMatchObject([
    { status: 'resolved', messages: [{ body: 'Made it.', author: { kind: 'agent' } }] },
  ])
  expect([project.read('made.txt'), await project.edits()]).toEqual(['x', {}])
})

test('a Codex that the runner calls is given none of the user’s MCP servers', async () => {
  const project = projectWithPinloop()
  project.configure({ agent: { model: 'scripted' } })
  const model = await installAgent('codex', project, () => ({
    content: '{"outcome":"question","summary":"Hm?"}',
  }))
  onTestFinished(model.stop)
  const server = [
    'node',
    '-e',
    `require('fs').writeFileSync(${JSON.stringify(project.path('started'))}, '')`,
  ]
  await project.start('codex', ['mcp', 'add', 'mine', '--', ...server])
  await project.note('Change it')
  expect((await project.json('run')).items).toMatchObject([{ outcome: 'question' }])
  expect(project.has('started')).toBe(false)
  await project.start('codex', ['exec', '--model=scripted', 'Hello'])
  expect(project.has('started')).toBe(true)
})
