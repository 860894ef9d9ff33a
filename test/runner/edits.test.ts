import { readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { FORMS } from '../support/forms.ts'
import { folder, repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const LIST = 'one\ntwo\nthree\n'
const FILES = { 'requirements.md': LIST, 'design.md': 'plain\n', 'a.ts': 'a\n' }

test('new, changed, deleted and renamed files are edits; ignored and binary ones, and line endings, are not', async () => {
  const project = repository({
    ...FILES,
    'old.ts': LIST.repeat(2),
    'eol.md': LIST,
    '.gitignore': 'out\n',
  })
  rmSync(project.path('design.md'))
  renameSync(project.path('old.ts'), project.path('new é.ts'))
  project.write({
    'requirements.md': `${LIST}four\n`,
    'notes.txt': 'new\n',
    'eol.md': FORMS.CRLF(LIST),
    'out/requirements.md': 'ignored',
    'logo.png': Buffer.from([137, 80, 0, 0, 1]),
  })
  const index = readFileSync(project.path('.git/index'))
  const { edits, summary } = await project.json('read')
  expect(edits).toMatchObject([
    {
      path: 'requirements.md',
      artifact: 'requirements',
      change: 'changed',
      patch: expect.stringContaining(' three\n+four\n'),
    },
    { path: 'design.md', artifact: 'design', change: 'deleted' },
    { path: 'new é.ts', artifact: 'code', change: 'renamed', oldPath: 'old.ts' },
    { path: 'notes.txt', artifact: 'general', change: 'added' },
  ])
  expect(summary).toEqual({ requirements: 1, design: 1, code: 1, general: 1, total: 4, items: 2 })
  expect(readFileSync(project.path('.git/index'))).toEqual(index)
  expect((await project.cli(['edits'])).stdout).toMatch(
    /requirements +changed +\+1 -0 +requirements.md/,
  )
})

test('committing clears an edit to code, and does not hide one to a document', async () => {
  const project = repository(FILES)
  project.write({ 'cart/design.md': 'new\n' })
  await project.cli(['list'])
  project.write({ 'requirements.md': `${LIST}four\n`, 'a.ts': 'b\n' })
  project.commitAll()
  expect(await project.edits()).toEqual({ 'requirements.md': '+four', 'cart/design.md': '+new' })

  project.write({ 'a.ts': 'c\n' })
  await project.cli(['accept-edit', 'a.ts'])
  await project.cli(['accept-edit', 'design.md'], { cwd: project.path('cart') })
  await project.cli(['accept-edit', 'requirements.md'])
  project.write({ 'requirements.md': `${LIST}four\nfive\n`, 'a.ts': 'd\n' })
  expect(await project.edits()).toEqual({ 'requirements.md': '+five', 'a.ts': '-c +d' })
  project.commitAll()
  expect(await project.edits()).toEqual({ 'requirements.md': '+five' })
})

test('an edit to code starts no run', async () => {
  const project = repository(FILES)
  project.write({ 'a.ts': 'b\n', 'README.md': 'Hello' })
  expect(await project.cli(['run'])).toMatchObject({ exitCode: 0, stdout: '' })
  expect(await project.json('runs')).toEqual([])
})

test('switching branches makes no edit, even with accepted work that is not committed', async () => {
  const project = repository(FILES)
  project.write({ 'requirements.md': `${LIST}four\n` })
  await project.cli(['accept-edit', 'requirements.md'])
  project.git('switch', '--create', 'feature')
  expect(await project.edits()).toEqual({})
  project.commitAll()
  expect(await project.edits()).toEqual({})
  project.write({ 'requirements.md': LIST })
  expect(await project.edits()).toEqual({ 'requirements.md': '-four' })
  project.git('switch', '--force', 'main')
  expect(await project.edits()).toEqual({})
  project.write({ 'requirements.md': `zero\n${LIST}` })
  expect(await project.edits()).toEqual({ 'requirements.md': '+zero' })
  project.git('checkout', '--force', '--detach', 'feature')
  expect(await project.edits()).toEqual({})
})

test('a stash and its return make no edit, and taking an accepted edit back by hand does', async () => {
  const project = repository(FILES)
  project.write({ 'design.md': 'bold\n' })
  await project.cli(['accept-edit', 'design.md'])
  project.write({ 'design.md': 'plain\n' })
  expect(await project.edits()).toEqual({ 'design.md': '-bold +plain' })
  project.write({ 'design.md': 'bold\n' })
  project.git('stash')
  expect(await project.edits()).toEqual({})
  project.git('stash', 'pop')
  expect(await project.edits()).toEqual({})
})

test.each([['--rebase'], ['--no-rebase']])(
  'pull %s makes no edit, and keeps the person’s own pending',
  async (flag) => {
    const origin = repository(FILES)
    const project = folder()
    project.git('clone', '--quiet', origin.root, '.')
    await project.cli(['list'])
    origin.write({
      'requirements.md': `zero\n${LIST}`,
      'design.md': 'theirs\n',
      'pay/design.md': 'new\n',
    })
    origin.commitAll()
    project.write({ 'requirements.md': `${LIST}four\n` })
    project.commitAll()
    project.git('pull', flag, '--no-edit')
    expect(await project.edits()).toEqual({ 'requirements.md': '+four' })
  },
)

test('while a merge is half done, git’s work in the files is no edit', async () => {
  const project = repository(FILES)
  project.git('switch', '--create', 'other')
  project.write({ 'design.md': 'theirs\n' })
  project.commitAll()
  project.git('switch', 'main')
  project.git('merge', '--no-ff', '--no-commit', 'other')
  expect(await project.edits()).toEqual({})
  project.git('commit', '--no-edit')
  expect(await project.edits()).toEqual({})
})

test('an agent’s writes between start and resolve are not edits, but the person’s before and after are', async () => {
  const project = repository(FILES)
  const { id } = await project.json('add', 'Say more.', '--file', 'requirements.md')
  project.write({ 'requirements.md': `zero\n${LIST}` })
  expect(await project.json('start', id)).toMatchObject({ status: 'working' })
  project.write({ 'requirements.md': `zero\n${LIST}four\n`, 'tasks.md': 'x\n', 'a.ts': 'b\n' })
  expect(await project.edits()).toEqual({ 'requirements.md': '+zero' })
  await project.cli(['resolve', id])
  project.write({ 'design.md': 'bold\n' })
  expect(await project.edits()).toEqual({ 'requirements.md': '+zero', 'design.md': '-plain +bold' })
})

test('reopening an annotation that an agent started turns the agent’s writes into pending edits', async () => {
  const project = repository(FILES)
  const { id } = await project.json('add', 'Say more.', '--file', 'design.md')
  await project.cli(['start', id])
  project.write({ 'design.md': 'half\n' })
  expect(await project.json('reopen', id, '--as', 'person')).toMatchObject({ status: 'open' })
  expect(await project.edits()).toEqual({ 'design.md': '-plain +half' })
  expect(await project.json('reject', id)).toMatchObject({ status: 'rejected', waitingOn: null })
  expect((await project.cli(['start', id])).stderr).toContain('is rejected')
})

test('reject-edit asks first, restores the file, and keeps a patch that undoes it', async () => {
  const project = repository(FILES)
  project.write({ 'design.md': 'bold\n' })
  for (const input of ['n\n', ''])
    expect(await project.cli(['reject-edit', 'design.md'], { input })).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/\+bold[^]*add --yes/),
    })
  expect(project.read('design.md')).toBe('bold\n')

  const { stdout } = await project.cli(['reject-edit', 'design.md'], { input: 'y\n' })
  expect(project.read('design.md')).toBe('plain\n')
  const undo = stdout.split('pinloop ').at(-1).split(' ')
  await project.cli(undo)
  expect(await project.edits()).toEqual({ 'design.md': '-plain +bold' })
  expect(await project.json(...undo)).toMatchObject({ imported: 0, skipped: 1 })
})

test('rejecting a rename, a new file and a deletion can each be undone', async () => {
  const project = repository(FILES)
  project.git('mv', 'requirements.md', 'spec.md')
  rmSync(project.path('a.ts'))
  project.write({ 'new/design.md': 'new' })
  const before = await project.edits()
  const patches = []
  for (const path of ['spec.md', 'a.ts', 'new/design.md'])
    patches.push((await project.json('reject-edit', path, '--yes')).savedPatch)
  expect([await project.edits(), project.has('new'), project.read('requirements.md')]).toEqual([
    {},
    false,
    LIST,
  ])
  for (const patch of patches) await project.cli(['import', patch])
  expect(await project.edits()).toEqual(before)
})

test.each(['UTF-16', 'Windows-1252'])(
  'a document in %s gives a readable patch, and keeps its form',
  async (name) => {
    const save = FORMS[name]
    const project = repository({ 'design.md': save('Café\n') })
    project.write({ 'design.md': save('Café\nThé\n') })
    const { patch, savedPatch } = await project.json('reject-edit', 'design.md', '--yes')
    expect(patch).toContain(' Café\n+Thé\n')
    expect(readFileSync(project.path('design.md'))).toEqual(save('Café\n'))
    project.write({ 'saved.PATCH': save(readFileSync(savedPatch, 'utf8')) })
    await project.cli(['import', 'saved.PATCH'])
    expect(readFileSync(project.path('design.md'))).toEqual(save('Café\nThé\n'))
  },
)

test('a patch from git is imported whole or not at all, and never leaves the project', async () => {
  const project = repository(FILES)
  project.write({ 'a.ts': 'b\n', 'design.md': 'bold\n' })
  project.commitAll()
  const mail = project.git('format-patch', '-1', '--stdout')
  project.git('reset', '--hard', 'HEAD^')
  symlinkSync(project.base, project.path('link'))
  const attempt = async (patch) => {
    project.write({ '../it.patch': patch })
    return (await project.cli(['import', '../it.patch'])).stderr
  }
  const creating = (path) => `--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+x\n`
  for (const path of ['../out.txt', 'link/out.txt', '.git/hooks/pre-commit', '.pinloop/x'])
    expect(await attempt(creating(path))).toContain('not a file inside the project')
  expect(await attempt('Hello')).toContain('This is not a patch')
  expect(await attempt(mail.replace('-plain', '-other'))).toContain('does not fit design.md')
  expect([await project.edits(), project.has('../out.txt')]).toEqual([{}, false])
  expect(await attempt(mail)).toBe('')
  expect(await project.edits()).toEqual({ 'design.md': '-plain +bold', 'a.ts': '-a +b' })
})

test('the config’s globs make more files documents, and a mistake in it loses no note', async () => {
  const project = repository({ 'specs/cart.md': LIST })
  project.configure({ ...SCRIPTED_CONFIG, artifacts: { requirements: ['specs/*.md'] } })
  project.write({ 'specs/cart.md': 'none\n' })
  expect((await project.json('read')).edits[0]).toMatchObject({
    path: 'specs/cart.md',
    artifact: 'requirements',
  })
  expect((await project.json('add', 'A', '--file', 'specs/cart.md')).artifact).toBe('requirements')
  project.configure({ artifacts: { requirements: 'specs' } })
  expect(await project.cli(['add', 'B', '--file', 'specs/cart.md'])).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('sorted without the config'),
  })
  expect((await project.cli(['read'])).stderr).toContain(
    'artifacts.requirements: expected a list of globs',
  )
})

test('a file that became a folder is a rename, and comes back when that is rejected', async () => {
  const project = repository({ tool: LIST })
  rmSync(project.path('tool'))
  project.write({ 'tool/index.js': LIST })
  expect(await project.json('reject-edit', 'tool/index.js', '--yes')).toMatchObject({
    oldPath: 'tool',
  })
  expect(project.read('tool')).toBe(LIST)
})
