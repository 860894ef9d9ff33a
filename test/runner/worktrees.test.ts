import { existsSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const readIn = (folder, path) =>
  existsSync(join(folder, path)) && readFileSync(join(folder, path), 'utf8')

test('ignored files that the app needs are copied in, never committed, and kept if changed', async () => {
  const project = repository({ '.gitignore': '.env*\ndata/\nbig/\n', 'web/a.ts': '' })
  project.configure({ ...SCRIPTED_CONFIG, worktree: { copy: ['data/*.json'] } })
  project.write({
    '.env': 'A=1',
    'web/.env.local': 'B=1',
    'data/seed.json': '{}',
    'data/db.bin': '',
    'big/x': '',
  })
  await project.script({ write: { '.gitignore': '', '.env': 'A=2' } })
  await project.script({ write: { 'b.ts': '' } })
  const { worktree, items } = await project.json('run')

  expect(
    ['web/.env.local', 'data/seed.json', 'data/db.bin', 'big/x'].map((path) =>
      readIn(worktree, path),
    ),
  ).toEqual(['B=1', '{}', false, false])
  expect(items[0].summary).toContain('It also changed .env')
  expect((await project.cli(['diff', 'run-1'])).stdout.match(/(?<=^diff --git a\/)\S+/gm)).toEqual([
    '.gitignore',
    'b.ts',
  ])
  expect((await project.cli(['accept', 'run-1'])).stdout).toContain('.pinloop/kept/run-1/.env')
  expect([project.read('.env'), project.read('.pinloop/kept/run-1/.env')]).toEqual(['A=1', 'A=2'])
})

test.each([
  ['a subfolder', (project) => project.path('web')],
  [
    'a linked worktree',
    (project) => (project.git('worktree', 'add', '../linked'), join(project.base, 'linked')),
  ],
  ['a detached HEAD', (project) => (project.git('checkout', '--detach'), project.root)],
])('a run works from %s', async (_, enter) => {
  const project = repository({ 'web/a.ts': 'a', 'design.md': 'Plain\n' })
  const cwd = enter(project)
  const root = cwd.replace(/.web$/, '')
  writeFileSync(join(root, 'design.md'), `${JSON.stringify({ write: { 'tasks.md': 'x' } })}\n`)
  await project.script({ append: { 'web/a.ts': 'b' } })
  for (const args of [['run'], ['accept', 'run-1']])
    expect((await project.cli(args, { cwd })).stderr).toBe('')
  expect([readIn(root, 'web/a.ts'), readIn(root, 'tasks.md')]).toEqual(['ab', 'x'])
  expect((await project.cli(['edits'], { cwd })).stdout).toBe('No pending edits.')
})

test('a submodule’s files are in the worktree as they are, and the submodule is left alone', async () => {
  const library = repository({ 'lib.ts': 'committed' })
  const project = repository()
  project.git('clone', '--quiet', library.root, 'vendor/lib')
  project.write({ '.gitmodules': `[submodule "lib"]\npath = vendor/lib\nurl = ${library.root}\n` })
  project.commitAll()
  project.git('config', 'submodule.recurse', 'true')
  project.write({ 'vendor/lib/lib.ts': 'mine' })
  await project.script({ write: { 'a.ts': '' } })
  const { worktree } = await project.json('run')
  expect(readIn(worktree, 'vendor/lib/lib.ts')).toBe('mine')
  await project.cli(['accept', 'run-1'])
  expect([project.git('status', '--porcelain'), project.read('vendor/lib/lib.ts')]).toEqual([
    ' M vendor/lib\n?? a.ts',
    'mine',
  ])
})

test('where git normalises line endings, an accepted file keeps its own', async () => {
  const project = repository({ '.gitattributes': '* text=auto\n', 'a.txt': 'one\r\ntwo\r\n' })
  await project.script({ replace: [['a.txt', 'one', 'ONE']] })
  await project.cli(['run'])
  await project.cli(['accept', 'run-1'])
  expect(project.read('a.txt')).toBe('ONE\r\ntwo\r\n')
})

test('a run works in a sparse checkout, behind a linked state folder, and with another commit encoding', async () => {
  const project = repository({ 'app/a.txt': 'a', 'other/b.txt': 'b' })
  project.git('sparse-checkout', 'set', 'app')
  project.git('config', 'i18n.commitEncoding', 'ISO-8859-1')
  project.write({ 'loose/c.txt': 'c' })
  symlinkSync(project.env.HOME, join(project.base, 'linked-home'))
  project.env.XDG_STATE_HOME = join(project.base, 'linked-home', 'state')
  await project.script({ write: { 'new/café.txt': 'd' } })
  const { worktree, items } = await project.json('run')
  expect([items[0].outcome, worktree]).toEqual(['done', realpathSync(worktree)])
  await project.cli(['accept', 'run-1', '--commit'])
  expect(project.git('log', '-1', '--encoding=UTF-8', '--format=%B')).toContain('café')
  expect(project.git('ls-tree', '-r', '--name-only', 'HEAD')).toMatch(/new\/caf[^]*other\/b.txt/)
})

test('a branch named "pinloop" is refused with advice to rename it', async () => {
  const project = repository()
  project.git('branch', 'pinloop')
  await project.script({})
  expect([(await project.cli(['run'])).stderr, await project.json('runs')]).toEqual([
    expect.stringContaining('git branch -m'),
    [],
  ])
})
