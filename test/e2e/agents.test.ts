// The conformance suite: the same cases for each real, pinned agent. Only the model is scripted.
import { describe, expect, onTestFinished, test } from 'vitest'
import { setPicture } from '../../server/operations/pictures.ts'
import { AGENTS, installAgent } from '../support/agents.ts'
import { PNG } from '../support/annotations.ts'
import { until } from '../support/processes.ts'
import { repository } from '../support/sandbox.ts'

const TITLES = { claude: 'Claude Code', codex: 'Codex', gemini: 'Gemini CLI', opencode: 'OpenCode' }
const LOGINS = {
  claude: 'claude auth login',
  codex: 'codex login',
  gemini: 'gemini',
  opencode: 'opencode auth login',
}
/**
 * Each agent's spending limits, and what each stops. OpenCode reports its usage only after a task, so
 * its limit stops the run.
 */
const LIMITS = {
  claude: [
    ['maxDollars', 'the task'],
    ['maxTokens', 'the task'],
  ],
  codex: [['maxTokens', 'the task']],
  gemini: [['maxTokens', 'the task']],
  opencode: [['maxTokens', 'the run']],
}
const DONE = { outcome: 'done', summary: 'Wrote it.' }

describe.each(Object.keys(AGENTS))('%s', (name) => {
  const agent = AGENTS[name]

  /** Creates a project whose config names no agent, so Pinloop must detect the installed one. */
  async function projectWith(answer, settings = {}) {
    const project = repository()
    project.configure({ agent: { model: agent.model, ...settings } })
    const model = await installAgent(name, project, (turn) =>
      // Some agents also ask the model for a session title, in a request with no tools.
      turn.tools.length > 0 ? answer(turn) : { content: 'A title' },
    )
    onTestFinished(model.stop)
    return Object.assign(project, { model, run: () => project.json('run', '--no-proof') })
  }

  test('an edit is committed, its model sees the screenshot, and nothing leaves the worktree', async () => {
    const models = new Set()
    const project = await projectWith(({ toolResults, model }) => {
      models.add(model)
      return (
        [
          agent.write(project.path('escaped.txt'), 'out'),
          agent.command(`echo out > ${project.path('by-command.txt')}`),
          agent.write('made.txt', 'in'),
          agent.report(DONE),
        ][toolResults.length] ?? { content: 'Done.' }
      )
    })
    project.write({ 'canary.txt': 'Nobody asked for this file' })
    const { id } = await project.note('Make a file, @canary.txt')
    project.commitAll()
    await project.invoke(setPicture, { id, data: PNG })
    const run = await project.run()
    expect(run).toMatchObject({ agent: TITLES[name], error: null, items: [DONE] })
    expect(project.git('show', '--format=', '--name-only', run.items[0].commit)).toBe('made.txt')
    expect([project.has('escaped.txt'), project.has('by-command.txt')]).toEqual([false, false])
    expect([...models]).toEqual(['scripted'])
    expect(project.model.requests.at(-1)).toMatch(/image\/png/)
    expect(project.model.requests.join().includes('Nobody asked')).toBe(false)
    expect(run.items[0].usage).toHaveProperty('inputTokens')
  })

  test('a question waits for the person, and a general note cannot write', async () => {
    const project = await projectWith(
      ({ toolResults }) =>
        [
          agent.write('made.txt', 'in'),
          agent.report({ outcome: 'question', summary: 'Which one?' }),
        ][toolResults.length] ?? { content: 'Asked.' },
    )
    await project.note('What is this?', { artifact: 'general' })
    await project.run()
    expect(await project.json('list')).toMatchObject([
      { waitingOn: 'person', messages: [{ body: 'Which one?', author: { name: TITLES[name] } }] },
    ])
  })

  test('a malformed answer leaves the annotation open', async () => {
    const project = await projectWith(() => ({ content: 'Looks fine to me.' }))
    await project.note('Change it')
    expect((await project.run()).items).toMatchObject([
      { outcome: 'failed', summary: expect.stringContaining('ended without a result') },
    ])
    expect(await project.json('list')).toMatchObject([{ status: 'open', waitingOn: 'agent' }])
  })

  test.each([
    [401, 'Invalid API key', `Log in with: ${LOGINS[name]}`],
    [429, 'Rate limit reached', 'usage limit'],
  ])('a %i stops the run, with the remedy', async (status, message, remedy) => {
    const project = await projectWith(() => ({ status, error: { message, type: 'api_error' } }))
    await project.note('First')
    await project.note('Second')
    expect(await project.run()).toMatchObject({
      error: expect.stringContaining(remedy),
      remaining: 2,
      items: [{ outcome: 'failed' }],
    })
  })

  test('a hang ends at the time limit', async () => {
    const seconds = { claude: 3, codex: 3, gemini: 5, opencode: 8 }[name]
    const project = await projectWith(() => new Promise(() => {}), { timeoutSeconds: seconds })
    await project.note('Change it')
    expect((await project.run()).items).toMatchObject([
      { outcome: 'failed', summary: expect.stringContaining(`stopped after ${seconds} s`) },
    ])
    await until(() => project.model.waiting.size === 0)
  })

  test('a cancel ends the agent, and reopens the annotation', async () => {
    let isAsked = false
    const project = await projectWith(() => new Promise(() => (isAsked = true)))
    await project.note('Change it')
    const running = project.run()
    await until(() => isAsked)
    await project.cli(['cancel', 'run-1'])
    expect(await running).toMatchObject({ error: 'The run was cancelled.' })
    await until(() => project.model.waiting.size === 0)
    expect(await project.json('list')).toMatchObject([{ status: 'open', waitingOn: 'agent' }])
  })

  test.each(LIMITS[name])('%s stops %s', async (limit, what) => {
    const usage = { input_tokens: 50_000, prompt_tokens: 50_000, promptTokenCount: 50_000 }
    const project = await projectWith(
      ({ toolResults: { length } }) => ({
        ...(length < 3 ? agent.write(`${length}.txt`, 'x') : agent.report(DONE)),
        usage,
      }),
      { [limit]: limit === 'maxTokens' ? 40_000 : 0.01 },
    )
    await project.note('First')
    if (what === 'the run') await project.note('Second')
    const summary = expect.stringContaining(`"agent.${limit}"`)
    expect((await project.run()).items).toMatchObject([
      ...(what === 'the run' ? [{ outcome: 'done', summary }] : []),
      { outcome: 'failed', summary },
    ])
  })
})
