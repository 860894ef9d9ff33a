import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { isRunning, until } from '../support/processes.ts'
import { repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

test('with nothing to do, a run prints nothing and creates nothing', async () => {
  const project = repository()
  expect(await project.cli(['run'])).toMatchObject({ exitCode: 0, stdout: '', stderr: '' })
  expect(await project.json('run')).toBeNull()
  expect(project.git('branch', '--list', 'pinloop/*')).toBe('')
})

test('a run starts from the working tree as it is, and leaves all of the user’s work alone', async () => {
  const project = repository({ 'staged.txt': 'old', 'gone.txt': '', '.gitignore': 'secret.txt' })
  project.write({ 'staged.txt': 'stashed' })
  project.git('stash')
  project.write({ 'staged.txt': 'staged' })
  project.git('add', 'staged.txt')
  project.git('rm', '--quiet', 'gone.txt')
  project.write({
    'staged.txt': 'unstaged',
    'new file é.txt': 'untracked',
    'secret.txt': 'ignored',
  })
  const state = () => [
    project.git('status', '--porcelain=2', '--branch'),
    project.git('stash', 'list'),
    project.read('staged.txt'),
  ]
  const before = state()
  const index = readFileSync(project.path('.git/index'))

  await project.script({ replace: [['staged.txt', 'unstaged', 'by the agent']] })
  const { worktree, branch } = await project.json('run')

  expect(readFileSync(project.path('.git/index'))).toEqual(index)
  expect(state()).toEqual(before)
  expect(worktree.startsWith(join(project.env.HOME))).toBe(true)
  expect(project.git('show', `${branch}:staged.txt`)).toBe('by the agent')
  expect(project.git('ls-tree', '-z', '--name-only', branch).split('\0')).toEqual([
    '.gitignore',
    'new file é.txt',
    'pinloop.config.json',
    'staged.txt',
    '',
  ])
})

test('each change is one commit, even where the agent commits, and resolves its annotation', async () => {
  const project = repository()
  const commit = ['-c', 'user.name=A', '-c', 'user.email=a@example.com', 'commit', '-m', 'Mine']
  const first = await project.script({ write: { 'a.txt': 'a' }, result: { summary: 'Made a.' } })
  const second = await project.script({ write: { 'b.txt': 'b' }, git: [['add', '.'], commit] })
  const run = await project.json('run', '--name', 'letters')

  expect(run).toMatchObject({ name: 'letters', branch: 'pinloop/letters', remaining: 0, reads: 2 })
  expect(run.items).toMatchObject(
    [first, second].map(({ id }) => ({ id, outcome: 'done', proof: { verdict: 'unverified' } })),
  )
  expect(project.git('rev-list', '--reverse', 'main..pinloop/letters').split('\n')).toEqual(
    run.items.map((item) => item.commit),
  )
  expect(project.git('show', '--name-only', '--format=', run.items[1].commit)).toBe('b.txt')
  expect(await project.json('show', first.id)).toMatchObject({
    status: 'resolved',
    waitingOn: null,
    messages: [{ author: { kind: 'agent' }, body: 'Made a.' }],
  })
})

test('the user’s hooks and signing play no part in a run', async () => {
  const project = repository()
  for (const hook of ['pre-commit', 'post-checkout', 'reference-transaction']) {
    writeFileSync(project.path(`.git/hooks/${hook}`), '#!/bin/sh\nexit 1\n', { mode: 0o755 })
  }
  project.git('config', 'commit.gpgsign', 'true')
  await project.script({ write: { 'a.txt': 'a' } })
  expect(await project.json('run')).toMatchObject({ error: null, items: [{ outcome: 'done' }] })
})

test.each([
  [
    'crashes',
    { write: { 'half.txt': '' }, crash: 'Out of memory' },
    'exited with code 3: Out of memory',
  ],
  ['changes nothing', {}, 'said it was done, but changed nothing'],
  [
    'prints no JSON',
    { write: { 'half.txt': '' }, print: 'All good!' },
    'must be a result in JSON, and was: All good!',
  ],
  [
    'gives a wrong result',
    { write: { 'half.txt': '' }, result: { outcome: 'great' } },
    'is not a result (outcome:',
  ],
])(
  'when the agent %s, the annotation stays open with the reason and the run goes on',
  async (_, script, reason) => {
    const project = repository()
    const { id } = await project.script(script)
    await project.script({ write: { 'next.txt': '' } })
    const { exitCode, stdout } = await project.cli(['run', '--json'])

    expect(exitCode).toBe(1)
    expect(JSON.parse(stdout)).toMatchObject({
      remaining: 1,
      items: [{ outcome: 'failed', commit: null }, { outcome: 'done' }],
    })
    expect(project.git('diff', '--name-only', 'main', 'pinloop/run-1')).toBe('next.txt')
    expect(await project.json('show', id)).toMatchObject({
      status: 'open',
      waitingOn: 'agent',
      messages: [{ body: expect.stringContaining(reason) }],
    })
  },
)

test('a question commits nothing, and is not asked again until the person answers', async () => {
  const project = repository()
  const { id } = await project.script({
    write: { 'a.txt': '' },
    result: { outcome: 'question', summary: 'Which one?' },
  })
  expect((await project.cli(['run'])).exitCode).toBe(0)
  expect((await project.cli(['diff', 'run-1'])).stdout).toBe('')
  expect(await project.json('run')).toBeNull()

  await project.cli(['reply', id, JSON.stringify({ write: { 'b.txt': '' } }), '--as', 'person'])
  expect(await project.json('run')).toMatchObject({
    name: 'run-1',
    items: [{ id, outcome: 'done' }],
  })
  expect(project.tasks().at(-1)).toMatchObject({
    role: 'code',
    prompt: expect.stringContaining('Which one?'),
    annotation: { id },
  })
})

test('a general note is answered, and changes no file', async () => {
  const project = repository()
  const { id } = await project.json('add', JSON.stringify({ write: { 'a.txt': '' } }))
  expect((await project.json('run')).items).toMatchObject([
    { outcome: 'acknowledged', commit: null },
  ])
  expect(await project.json('show', id)).toMatchObject({ status: 'open', waitingOn: 'person' })
})

/** Starts a run whose second task spawns a child process and then hangs until the file `go` exists. */
async function startHangingRun(project) {
  const [pidFile, go] = ['child.pid', 'go'].map((name) => join(project.base, name))
  await project.script({ write: { 'first.txt': '' } })
  const { id } = await project.script({
    write: { 'half.txt': '' },
    spawnChild: pidFile,
    waitFor: go,
  })
  const running = project.cli(['run', '--json'])
  const child = Number(await until(() => existsSync(pidFile) && readFileSync(pidFile, 'utf8')))
  return { id, child, runner: { running }, release: () => writeFileSync(go, '') }
}

test('what a person adds while the agent works is done in the same run', async () => {
  const project = repository()
  const { id, runner, release } = await startHangingRun(project)
  expect((await project.json('show', id)).status).toBe('working')
  expect((await project.cli(['accept', 'run-1'])).stderr).toContain('is still running')
  await project.cli(['reply', id, JSON.stringify({ write: { 'more.txt': '' } }), '--as', 'person'])
  release()
  expect(JSON.parse((await runner.running).stdout)).toMatchObject({ reads: 3, remaining: 0 })
  expect(project.git('diff', '--name-only', 'main', 'pinloop/run-1')).toBe(
    'first.txt\nhalf.txt\nmore.txt',
  )
})

test('an agent that runs out of time is ended, with the processes that it started', async () => {
  const project = repository()
  project.configure({ agent: { ...SCRIPTED_CONFIG.agent, timeoutSeconds: 3 } })
  const { child, runner } = await startHangingRun(project)
  expect(JSON.parse((await runner.running).stdout).items[1].summary).toContain('stopped after 3 s')
  await until(() => !isRunning(child))
})

test.each(['Ctrl+C', 'Cancel'])(
  '%s ends the agent, reopens its annotation and keeps finished work',
  async (how) => {
    const project = repository()
    const { id, child, runner } = await startHangingRun(project)
    if (how === 'Cancel') await project.cli(['cancel', 'run-1'])
    else runner.running.kill('SIGINT')
    expect(JSON.parse((await runner.running).stdout)).toMatchObject({
      status: 'ready',
      error: 'The run was cancelled.',
    })
    await until(() => !isRunning(child))
    expect(await project.json('show', id)).toMatchObject({ status: 'open', waitingOn: 'agent' })
    expect((await project.json('diff', 'run-1')).patch).toMatch(
      /^diff --git a\/first.txt[^]*e69de29\w*\n$/,
    )
  },
)

test('after the runner is killed, its agent ends and the next command reopens what was in work', async () => {
  const project = repository()
  const { id, child, runner } = await startHangingRun(project)
  runner.running.kill('SIGKILL')
  await runner.running
  await until(() => !isRunning(child))
  expect(await project.json('show', id)).toMatchObject({ status: 'open', waitingOn: 'agent' })
  await project.cli(['accept', 'run-1'])
  expect([project.has('first.txt'), project.has('half.txt')]).toEqual([true, false])
  expect(project.read('.pinloop/kept/run-1/dropped.patch')).toContain('half.txt')
})
