// Tests that accept and undo lose no work, whatever the user does to the checkout before or after them.
import { chmodSync, cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import which from 'which'
import { repository } from '../support/sandbox.ts'

const LINES = 'one\ntwo\nthree\nfour\nfive\n'
const ACCEPTED = LINES.replace('one', 'ONE')
const FIRST = { replace: [['a.ts', 'one', 'ONE']] }

test('the values of an .env file that git sees are in no prompt and no feedback', async () => {
  const project = repository({ '.env': 'A=planted\n', '.env.example': 'A=\n' })
  project.write({
    '.env': 'A=planted\nB=planted\n',
    'src/.env.local': 'C=planted\n',
    '.env.example': 'A=\nB=\n',
  })
  const source = {
    filePath: '.env',
    lineNumber: 1,
    columnNumber: 1,
    componentName: 'A',
    exact: true,
  }
  const element = { tagName: 'p', text: '', html: '', selector: 'p' }
  await project.note('{}', { targets: [{ source, sourceStack: [], componentPath: [], element }] })
  await project.scriptOn('.env:1', {})
  expect(await project.edits()).toEqual({ '.env.example': '+B=' })
  expect((await project.cli(['read'])).stdout).not.toContain('planted')
  await project.cli(['run'])
  expect(project.tasks()).toHaveLength(2)
  expect(JSON.stringify(project.tasks())).not.toContain('planted')
})

async function ready(files = {}, script: object = FIRST, prepare = (_project) => {}) {
  const project = repository({ 'a.ts': LINES, ...files })
  prepare(project)
  await project.script(script)
  await project.cli(['run', '--name', 'r'])
  return project
}

const gitIn = (project, ...commands: string[]) => {
  for (const command of commands) project.git(...command.split(' '))
}

/** Returns the error of a command that must fail. */
async function refusalOf(project, ...args: string[]) {
  const { exitCode, stderr } = await project.cli(args)
  expect(exitCode).toBe(1)
  return stderr
}

describe('a run that began in a linked worktree', () => {
  async function inLinkedWorktree() {
    const project = repository({ 'a.ts': LINES })
    const at = (folder) => join(project.base, folder)
    const cli = (folder, ...args) => project.cli(args, { cwd: at(folder) })
    gitIn(project, 'worktree add ../feat -b feat')
    await project.script(FIRST)
    await cli('feat', 'run', '--name', 'r')
    const changed = () =>
      readdirSync(project.base).filter(
        (it) => !/home|bin/.test(it) && readFileSync(join(at(it), 'a.ts'), 'utf8') === ACCEPTED,
      )
    const move = (from, to) => renameSync(at(from), at(to))
    return { project, at, cli, changed, move }
  }

  const MOVES = {
    'git worktree move': ({ project }) => gitIn(project, 'worktree move ../feat ../moved'),
    'a move, and a new worktree in its place': ({ project }) =>
      gitIn(project, 'worktree move ../feat ../moved', 'worktree add ../feat -b new'),
    mv: ({ move }) => move('feat', 'moved'),
    'cp -r': ({ at }) => cpSync(at('feat'), at('copy'), { recursive: true }),
    'git worktree remove': ({ project }) => gitIn(project, 'worktree remove ../feat'),
    async 'mv of the main checkout'({ project, at, cli, move }) {
      move('app', 'main')
      await cli('main', 'runs')
      cpSync(at('main/a.ts'), at('app/a.ts'))
      gitIn(project, '-C ../main worktree repair')
    },
  }

  test.each([
    ['git worktree move', 'moved', 'moved'],
    ['git worktree move', 'app', 'moved'],
    ['a move, and a new worktree in its place', 'feat', 'moved'],
    ['mv', 'moved', 'moved'],
    ['mv of the main checkout', 'feat', 'feat'],
    ['cp -r', 'copy', 'feat'],
    ['git worktree remove', 'app', 'app'],
  ])('after %s, accept and undo typed in %s act on %s', async (how, typedIn, target) => {
    const world = await inLinkedWorktree()
    await MOVES[how](world)
    const { remarks } = JSON.parse((await world.cli(typedIn, 'accept', 'r', '--json')).stdout)
    expect(world.changed()).toEqual([target])
    expect(remarks.map((it) => it.includes(world.at(target)))).toEqual(
      typedIn === target ? [] : [true],
    )
    expect([(await world.cli(typedIn, 'undo')).stderr, world.changed()]).toEqual(['', []])
  })

  test('is not accepted while git knows that worktree and cannot find it', async () => {
    const { project, at, cli, changed, move } = await inLinkedWorktree()
    move('feat', 'moved')
    expect(await refusalOf(project, 'accept', 'r')).toContain('git worktree repair')
    await cli('moved', 'accept', 'r')
    expect(await refusalOf(project, 'undo')).toContain(at('moved'))
    expect(changed()).toEqual(['moved'])
  })

  test('is not accepted into the original by a copy of the main checkout', async () => {
    const { at, cli, changed } = await inLinkedWorktree()
    cpSync(at('app'), at('copy'), { recursive: true, verbatimSymlinks: true })
    await cli('copy', 'accept', 'r')
    expect(changed()).toEqual(['copy'])
  })
})

describe('git collects unreachable objects', () => {
  const KILL_BEFORE_SECOND_FILE = `
    const fs = require('node:fs')
    const rename = fs.renameSync
    fs.renameSync = (from, to) => to.endsWith('b.ts') ? process.kill(process.pid, 'SIGKILL') : rename(from, to)`

  test.each([
    ['is taken back', false, [LINES, null]],
    [
      'names its files if its pins were deleted too',
      true,
      [ACCEPTED, expect.stringContaining('a.ts, b.ts')],
    ],
  ])('a killed accept %s, and blocks no other', async (_, isUnpinned, result) => {
    const project = await ready({ 'b.ts': 'b' }, { ...FIRST, write: { 'b.ts': 'B' } })
    project.write({ 'wip.ts': 'wip' })
    project.write({ '../kill.cjs': KILL_BEFORE_SECOND_FILE })
    await project.cli(['accept', 'r'], { nodeOptions: ['--require=../kill.cjs'] })
    expect([project.read('a.ts'), project.read('b.ts')]).toEqual([ACCEPTED, 'b'])
    const pins = () => project.git('for-each-ref', '--format=%(refname)', 'refs/pinloop')
    if (isUnpinned)
      gitIn(project, ...(pins().match(/.+/g) ?? []).map((it) => `update-ref -d ${it}`))
    gitIn(project, 'gc --prune=now')
    const [{ error }] = await project.json('runs')
    expect([project.read('a.ts'), error, project.read('b.ts'), pins()]).toEqual([
      ...result,
      'b',
      '',
    ])
    expect((await project.cli(['accept', 'r'])).stderr).toBe('')
    expect([project.read('a.ts'), project.read('b.ts'), pins()]).toEqual([ACCEPTED, 'B', ''])
  })

  test.each(['resolve', 'reject', 'reply', 'start'])('%s works after a start', async (command) => {
    const project = repository({ 'a.ts': LINES })
    const [first, second] = [await project.note('a'), await project.note('b')]
    project.write({ 'a.ts': 'mine\n' })
    await project.cli(['start', first.id])
    project.write({ 'a.ts': 'agent\n' })
    gitIn(project, 'gc --prune=now')
    expect(await project.edits()).toEqual({})
    const args = { reply: [first.id, 'Hello'], start: [second.id] }[command] ?? [first.id]
    expect((await project.cli([command, ...args])).stderr).toBe('')
  })

  test('a run whose branch was deleted says so, and can be discarded', async () => {
    const project = await ready()
    const [{ worktree }] = await project.json('runs')
    gitIn(project, `worktree remove --force ${worktree}`, 'branch -D pinloop/r', 'gc --prune=now')
    for (const command of ['diff', 'accept', 'update'])
      expect(await refusalOf(project, command, 'r')).toContain('pinloop discard r')
    expect((await project.cli(['discard', 'r'])).stderr).toBe('')
    expect(await project.json('list')).toMatchObject([{ status: 'open' }])
  })
})

describe('accept', () => {
  test.each([
    ['merges both sides', 'five', ACCEPTED.replace('five', 'mine')],
    ['reports a conflict', 'one', LINES.replace('one', 'mine')],
  ])('%s in spite of a merge driver that keeps one', async (_, line, result) => {
    const project = await ready({ '.gitattributes': 'a.ts merge=ours\n' })
    project.git('config', 'merge.ours.driver', 'exit 0')
    project.write({ 'a.ts': LINES.replace(line, 'mine') })
    const { exitCode } = await project.cli(['accept', 'r'])
    expect([exitCode, project.read('a.ts')]).toEqual([line === 'one' ? 1 : 0, result])
  })

  function withConflict(project, ...commands) {
    project.write({ 'b.ts': 'theirs' })
    gitIn(project, ...commands.slice(0, -1))
    project.write({ 'b.ts': 'ours' })
    project.commitAll()
    expect(() => gitIn(project, commands.at(-1))).toThrow('exit code')
  }

  test.each([
    ['a locked index', (it) => it.write({ '.git/index.lock': '' }), /delete .*index\.lock/],
    [
      'a conflicted stash pop',
      (it) => withConflict(it, 'stash', 'stash pop'),
      /conflicts in b\.ts/,
    ],
    [
      'git am',
      (it) => withConflict(it, 'commit -am x', 'format-patch -1 -o ..', 'am ../0001-x.patch'),
      /git am --continue/,
    ],
  ])('--commit changes nothing during %s', async (_, prepare, message) => {
    const project = await ready({ 'b.ts': 'b' })
    prepare(project)
    const state = () => [project.git('show-ref'), project.git('status', '--porcelain=2')]
    const before = state()
    expect(await refusalOf(project, 'accept', 'r', '--commit')).toMatch(message)
    expect([state(), (await project.json('runs'))[0].status]).toEqual([before, 'ready'])
  })

  test.each([
    ['skip-worktree', 'S a.ts'],
    ['assume-unchanged', 'h a.ts'],
  ])('--commit and its undo keep the flag %s', async (flag, listed) => {
    const project = await ready()
    project.write({ 'a.ts': `${LINES}local\n` })
    gitIn(project, `update-index --${flag} a.ts`)
    for (const args of [['accept', 'r', '--commit'], ['undo']]) {
      expect((await project.cli(args)).stderr).toBe('')
      expect([project.git('ls-files', '-v', 'a.ts'), project.git('status', '-s')]).toEqual([
        listed,
        '',
      ])
    }
  })

  test('deletes a file outside a sparse checkout only with --commit', async () => {
    const project = await ready({ 'in/b.ts': 'b' }, { ...FIRST, remove: ['in/b.ts'] })
    gitIn(project, 'sparse-checkout set out')
    expect(await refusalOf(project, 'accept', 'r')).toMatch(/in\/b\.ts.*sparse/)
    expect(project.read('a.ts')).toBe(LINES)
    await project.cli(['accept', 'r', '--commit'])
    gitIn(project, 'sparse-checkout disable')
    expect([project.read('a.ts'), project.has('in')]).toEqual([ACCEPTED, false])
  })

  test('--commit says that it committed an ignored file', async () => {
    const project = await ready({ '.gitignore': 'logs\n' }, { write: { 'src/logs/a.ts': 'a' } })
    expect((await project.json('accept', 'r', '--commit')).remarks).toEqual([
      expect.stringContaining('Git ignores src/logs/a.ts'),
    ])
  })
})

describe('undo', () => {
  test.each([
    ['stashed', FIRST, ['stash'], 'stash pop', 'your stash'],
    ['partly stashed', { ...FIRST, write: { 'b.ts': 'b' } }, ['stash'], 'stash pop', 'your stash'],
    ['committed elsewhere', FIRST, ['switch -c x', 'commit -am x', 'switch main'], 'switch x', 'x'],
  ])('refuses while the accept is %s', async (_, script, away, back, where) => {
    const project = await ready({}, script)
    await project.cli(['accept', 'r'])
    gitIn(project, ...away)
    expect(await refusalOf(project, 'undo')).toContain(`${where} has`)
    expect(await project.json('list')).toMatchObject([{ status: 'resolved' }])
    gitIn(project, back)
    await project.cli(['undo'])
    expect([project.read('a.ts'), project.has('b.ts')]).toEqual([LINES, false])
  })

  test('of an accept that was thrown away reopens the note, and says that no file changed', async () => {
    const project = await ready()
    await project.cli(['accept', 'r'])
    gitIn(project, 'restore a.ts')
    expect((await project.json('undo')).remarks).toEqual([expect.stringContaining('no longer')])
    expect(await project.json('list')).toMatchObject([{ status: 'open' }])
  })

  test('restores a deleted file with its mode, and its backup is removed later', async () => {
    const project = await ready({}, { remove: ['a.ts'] })
    chmodSync(project.path('a.ts'), 0o600)
    await project.cli(['accept', 'r'])
    await project.cli(['undo'])
    expect(statSync(project.path('a.ts')).mode & 0o777).toBe(0o600)
    await project.cli(['run', '--name', 's'])
    await project.cli(['accept', 's'])
    expect(readdirSync(project.path('.pinloop/originals'))).toHaveLength(1)
  })
})

test.each(['design.md', 'moved/design.md'])(
  'rejecting the edit to %s keeps the lines that a filter hides',
  async (path) => {
    const text = LINES.replace('two', 'LOCAL\ntwo')
    const project = repository({ '.gitattributes': '*.md filter=local\n' })
    project.git('config', 'filter.local.clean', `${which.sync('sed')} /LOCAL/d`)
    project.write({ 'design.md': text })
    project.commitAll()
    rmSync(project.path('design.md'))
    project.write({ [path]: `${text}six\n` })
    await project.cli(['reject-edit', path, '--yes'])
    expect(project.read('design.md')).toBe(text)
  },
)

describe('the notes, which live in the git directory,', () => {
  test('start afresh while it is away, and are back when it is', async () => {
    const project = repository()
    await project.note('first')
    renameSync(project.path('.git'), join(project.base, 'away'))
    expect((await project.cli(['list'])).stderr).toBe('')
    await project.note('second')
    renameSync(join(project.base, 'away'), project.path('.git'))
    expect(await project.json('list')).toMatchObject([{ note: 'first' }])
  })

  test('are shared with a linked worktree when that directory is separate', async () => {
    const project = repository()
    gitIn(project, 'init --separate-git-dir ../git', 'worktree add ../feat -b feat')
    await project.cli(['add', '--artifact', 'code', 'first'])
    const { stdout } = await project.cli(['list', '--json'], { cwd: join(project.base, 'feat') })
    expect(JSON.parse(stdout)).toMatchObject([{ note: 'first' }])
  })
})
