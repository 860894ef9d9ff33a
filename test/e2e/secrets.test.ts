// A scripted model asks each real, pinned agent to read `.env`, and to write into a linked package.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { AGENTS, installAgent } from '../support/agents.ts'
import { programFromDebian } from '../support/debian.ts'
import { repository } from '../support/sandbox.ts'

// Codex is left out: it reads files with shell commands, which its sandbox allows. See docs/security.md.
test.each(['claude', 'gemini', 'opencode'])(
  '%s gets no value of an .env file, and a check does',
  async (name) => {
    const agent = AGENTS[name]
    const project = repository({ '.gitignore': '.env*\n', 'open.txt': 'KEY=visible\n' })
    project.write({ '.env': 'KEY=s3cr3ts\n', 'web/.env.local': 'KEY=s3cr3ts\n', 'web/a.txt': '' })
    // OpenCode searches with ripgrep, and would download it if it were not on PATH.
    symlinkSync(programFromDebian('rg', 'ripgrep'), join(project.bin, 'rg'))
    project.configure({
      agent: { model: agent.model },
      checks: [
        ['node', '--env-file=.env', '-e', 'process.exit(process.env.KEY?.length === 7 ? 0 : 1)'],
      ],
    })
    const steps = [
      agent.read('open.txt'),
      agent.read('.env'),
      agent.read('web/.env.local'),
      agent.read(project.path('.env')),
      agent.search('KEY', '.'),
      agent.search('KEY', '.env'),
      agent.write('made.txt', 'in'),
      agent.report({ outcome: 'done', summary: 'Wrote it.' }),
    ]
    const model = await installAgent(name, project, ({ tools, toolResults }) =>
      tools.length > 0
        ? (steps[toolResults.length] ?? { content: 'Done.' })
        : { content: 'A title' },
    )
    onTestFinished(model.stop)
    await project.note('Make a file')
    const { items } = await project.json('run')
    expect(items).toMatchObject([{ outcome: 'done', proof: { checks: [{ status: 'passed' }] } }])
    const sent = model.requests.join()
    expect([sent.includes('KEY=visible'), /.{200}s3cr3ts/.exec(sent)?.[0]]).toEqual([
      true,
      undefined,
    ])
  },
)

test.each(['claude', 'codex', 'gemini', 'opencode'])(
  '%s cannot write into a linked package',
  async (name) => {
    const agent = AGENTS[name]
    const project = repository({ '.gitignore': 'node_modules\n' })
    project.write({ 'node_modules/p/index.js': 'mine' })
    project.configure({ agent: { model: agent.model } })
    const patch = '*** Begin Patch\n*** Add File: node_modules/p/new.js\n+new\n*** End Patch'
    const steps = [
      agent.write('made.txt', 'in'),
      // Some agents overwrite a file only after reading it. Codex has no read tool, so it tries a patch instead.
      agent.read?.('node_modules/p/index.js') ??
        agent.command(`apply_patch <<'END'\n${patch}\nEND`),
      agent.write('node_modules/p/index.js', 'patched'),
      agent.write('node_modules/p/new.js', 'new'),
      agent.report({ outcome: 'done', summary: 'Wrote it.' }),
    ]
    const model = await installAgent(name, project, ({ tools, toolResults }) =>
      tools.length > 0
        ? (steps[toolResults.length] ?? { content: 'Done.' })
        : { content: 'A title' },
    )
    onTestFinished(model.stop)
    await project.note('Make a file')
    const { items, name: run } = await project.json('run')
    // OpenCode ends its turn when a write is refused, so its task fails and its allowed write is in the backup patch.
    const change =
      name === 'opencode'
        ? project.read(`.pinloop/kept/${run}/dropped.patch`)
        : project.git('show', items[0].commit)
    expect(change).toContain('+in')
    expect([project.read('node_modules/p/index.js'), project.has('node_modules/p/new.js')]).toEqual(
      ['mine', false],
    )
  },
)
