import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../support/sandbox.ts'

const LINES = 'one\ntwo\nthree\nfour\nfive\nsix\n'

async function runOf(project, script) {
  await project.script(script)
  return project.json('run')
}

test('the diff shows the run’s changes, and not the uncommitted work under them', async () => {
  const project = repository({ 'a.txt': LINES })
  project.write({ 'mine.txt': 'mine' })
  await runOf(project, { replace: [['a.txt', 'one', 'ONE']] })
  const { stdout } = await project.cli(['diff', 'run-1'])
  expect(stdout).toContain('-one\n+ONE\n')
  expect(stdout).not.toContain('mine')
})

test('accept merges with what the user did meanwhile, leaves the index alone and cleans up', async () => {
  const project = repository({ 'a.txt': LINES, 'old.txt': 'old' })
  const { worktree } = await runOf(project, {
    replace: [['a.txt', 'one', 'ONE']],
    write: { 'src/new.txt': 'new' },
    remove: ['old.txt'],
  })
  project.write({ 'a.txt': LINES.replace('four', 'FOUR') })
  project.commitAll()
  project.write({ 'a.txt': project.read('a.txt').replace('six', 'SIX') })
  project.git('add', 'a.txt')
  const index = readFileSync(project.path('.git/index'))

  expect(await project.json('accept', 'run-1')).toMatchObject({ status: 'accepted' })
  expect(project.read('a.txt')).toBe('ONE\ntwo\nthree\nFOUR\nfive\nSIX\n')
  expect([project.read('src/new.txt'), project.has('old.txt')]).toEqual(['new', false])
  expect(readFileSync(project.path('.git/index'))).toEqual(index)
  expect([existsSync(worktree), project.git('branch', '--list', 'pinloop/*')]).toEqual([false, ''])
  expect((await project.cli(['diff', 'run-1'])).stdout).toContain('+ONE')
  expect(await project.cli(['accept', 'run-1'])).toMatchObject({
    exitCode: 1,
    stderr: 'Run "run-1" was already accepted.',
  })
})

test('on a conflict, accept changes nothing and names the file', async () => {
  const project = repository({ 'a.txt': LINES })
  await runOf(project, { replace: [['a.txt', 'one', 'ONE']], write: { 'b.txt': '' } })
  project.write({ 'a.txt': LINES.replace('one', '1') })
  expect(await project.cli(['accept', 'run-1'])).toMatchObject({
    exitCode: 1,
    stderr:
      'Run "run-1" conflicts with your changes in a.txt. Nothing was changed. See the lines with: pinloop diff run-1',
  })
  expect([project.read('a.txt'), project.has('b.txt')]).toEqual([LINES.replace('one', '1'), false])
})

test('accept never overwrites an ignored file', async () => {
  const project = repository({ '.gitignore': '.env\n' })
  project.write({ '.env': 'SECRET=1' })
  await runOf(project, { write: { '.gitignore': '', '.env': 'SECRET=example' } })
  expect((await project.cli(['accept', 'run-1'])).stderr).toContain(
    'conflicts with your changes in .env.',
  )
  expect(project.read('.env')).toBe('SECRET=1')
})

test.each([['false'], ['true']])(
  'with core.autocrlf=%s a CRLF file in Windows-1252 keeps its form',
  async (autocrlf) => {
    const project = repository()
    project.git('config', 'core.autocrlf', autocrlf)
    project.write({ 'a.txt': Buffer.from('café\r\none\r\n', 'latin1') })
    await runOf(project, { replace: [['a.txt', 'one', 'ONE']] })
    expect((await project.cli(['diff', 'run-1'])).stdout).toContain(' café')
    await project.cli(['accept', 'run-1'])
    expect(readFileSync(project.path('a.txt'), 'latin1')).toBe('café\r\nONE\r\n')
  },
)

test('a file edited by hand in the worktree is part of the run', async () => {
  const project = repository()
  const { worktree } = await runOf(project, { write: { 'a.txt': 'a' } })
  writeFileSync(join(worktree, 'by-hand.txt'), 'mine')
  expect((await project.cli(['diff', 'run-1'])).stdout).toContain('by-hand.txt')
  await project.cli(['accept', 'run-1'])
  expect(project.read('by-hand.txt')).toBe('mine')
})

test('a run whose worktree was deleted can still be accepted', async () => {
  const project = repository()
  rmSync((await runOf(project, { write: { 'a.txt': 'a' } })).worktree, { recursive: true })
  await project.cli(['accept', 'run-1'])
  expect([project.read('a.txt'), project.git('branch', '--list', 'pinloop/*')]).toEqual(['a', ''])
})

test('discard reopens the annotations, and removes only the run’s own worktree', async () => {
  const project = repository()
  project.git('worktree', 'add', '../theirs')
  const before = project.git('worktree', 'list')
  await runOf(project, { write: { 'a.txt': 'a' } })
  expect(await project.json('discard', 'run-1')).toMatchObject({ status: 'discarded' })
  expect(await project.json('list')).toMatchObject([{ status: 'open', waitingOn: 'agent' }])
  expect([project.has('a.txt'), project.git('worktree', 'list')]).toEqual([false, before])
  expect((await project.json('run')).name).toBe('run-2')
})
