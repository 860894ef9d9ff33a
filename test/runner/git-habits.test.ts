// Tests that no work is lost when the user's git setup or git commands interfere with a run.
import {
  cpSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
} from 'node:fs'
import { join } from 'node:path'
import { execaSync } from 'execa'
import Database from 'libsql'
import { describe, expect, onTestFinished, test } from 'vitest'
import which from 'which'
import { startRun } from '../../runner/loop/start-run.ts'
import { getPicture, setPicture } from '../../server/operations/pictures.ts'
import { findLayout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { PNG } from '../support/annotations.ts'
import { programFromDebian } from '../support/debian.ts'
import { KILLER } from '../support/paths.ts'
import { repository, takeEnvironmentOf } from '../support/sandbox.ts'

const LINES = 'one\ntwo\nthree\n'
const FIRST = { replace: [['a.ts', 'one', 'ONE']] }

async function withRun(project, script = FIRST) {
  await project.script(script)
  const { stdout, stderr } = await project.cli(['run', '--name', 'r', '--json'])
  return Object.assign(project, { run: JSON.parse(stdout), progress: stderr })
}

const ready = (files = {}, script = FIRST) =>
  withRun(repository({ 'a.ts': LINES, ...files }), script)
const bytesOf = (project, path) => readFileSync(project.path(path))

describe('what git stores is not what is on disk', () => {
  function filtered(text) {
    const project = repository({ '.gitattributes': '*.ts filter=local\n' })
    project.git('config', 'filter.local.clean', `${which.sync('sed')} /LOCAL/d`)
    project.write({ 'a.ts': text })
    project.commitAll()
    return project
  }

  test('lines that a clean filter strips stay through accept and undo', async () => {
    const text = 'one\n// LOCAL\ntwo\nthree\n'
    const project = await withRun(filtered(text))
    await project.cli(['accept', 'r'])
    expect(project.read('a.ts')).toBe(text.replace('one', 'ONE'))
    await project.cli(['undo'])
    expect(project.read('a.ts')).toBe(text)
  })

  test('a file with such lines is not deleted', async () => {
    const project = await withRun(filtered('one\n// LOCAL\n'), { remove: ['a.ts'] })
    const { exitCode, stderr } = await project.cli(['accept', 'r'])
    expect([exitCode, stderr, project.read('a.ts')]).toEqual([
      1,
      expect.stringContaining('git filter'),
      'one\n// LOCAL\n',
    ])
  })

  test.each([
    ['ident', Buffer.from('$Id$\none\n'), FIRST],
    ['text', Buffer.from('one\r\ntwo\nthree\r\n'), FIRST],
    ['text', Buffer.from('one\r\ntwo\r\n'), { remove: ['a.ts'] }],
    [
      'working-tree-encoding=UTF-16LE',
      Buffer.from(LINES, 'utf16le'),
      { replace: [['a.ts', 'o\0n', 'O\0N']] },
    ],
  ])(
    'with the attribute %s, accept and undo give the same bytes',
    async (attribute, bytes, script) => {
      const project = await ready(
        { '.gitattributes': `a.ts ${attribute}\n`, 'a.ts': bytes },
        script,
      )
      await project.cli(['accept', 'r'])
      expect(project.git('status', '--porcelain')).toMatch(/^ [MD] a.ts$/)
      await project.cli(['undo'])
      expect(bytesOf(project, 'a.ts')).toEqual(bytes)
    },
  )

  test('a new file in an ignored folder reaches the checkout, and output does not', async () => {
    const write = { 'src/logs/List.tsx': 'list', 'dist/app.js': 'built' }
    const project = await ready({ '.gitignore': 'logs\ndist\n' }, { write })
    expect(project.run.items[0].summary).toMatch(/added src\/logs\/List.tsx.*made dist/s)
    expect((await project.json('accept', 'r')).remarks).toEqual([
      expect.stringContaining('Git ignores src/logs/List.tsx'),
      expect.stringContaining('kept/r/dist/app.js'),
    ])
    expect([project.read('src/logs/List.tsx'), project.has('dist')]).toEqual(['list', false])
    await project.cli(['undo'])
    expect(project.has('src')).toBe(false)
  })

  test('such a file is part of the second try after a first one failed', async () => {
    const write = { 'src/logs/List.tsx': 'list' }
    const project = await ready(
      { '.gitignore': 'logs\n' },
      { tries: [{ write, crash: 'No' }, { write }] },
    )
    await project.cli(['run'])
    await project.cli(['accept', 'r'])
    expect(project.read('src/logs/List.tsx')).toBe('list')
  })

  test('a large untracked file is named, and stays out of git', async () => {
    const project = repository({ 'a.ts': LINES })
    project.write({ 'dump.bin': 'x' })
    truncateSync(project.path('dump.bin'), 30e6)
    const id = project.git('hash-object', 'dump.bin')
    await withRun(project)
    await project.cli(['accept', 'r'])
    expect([project.run.leftOut, project.progress]).toEqual([
      ['dump.bin'],
      expect.stringContaining('dump.bin'),
    ])
    expect(() => project.git('cat-file', '-e', id)).toThrow('exit code 1')
    expect([statSync(project.path('dump.bin')).size, project.read('a.ts')]).toEqual([
      30e6,
      'ONE\ntwo\nthree\n',
    ])
  })

  test('a run works in an unlocked git-crypt repository, and commits no plain text', async () => {
    const project = repository({ '.gitattributes': 'a.ts filter=git-crypt\n' })
    execaSync(programFromDebian('git-crypt'), ['init'], {
      cwd: project.root,
      env: project.env,
      extendEnv: false,
    })
    project.write({ 'a.ts': LINES })
    project.commitAll()
    await withRun(project)
    expect(project.git('cat-file', 'blob', 'pinloop/r:a.ts')).toMatch(/^.GITCRYPT(?!.*three)/s)
    await project.cli(['accept', 'r'])
    expect(project.read('a.ts')).toBe('ONE\ntwo\nthree\n')
  })
})

describe('the checkout is not where it was', () => {
  async function onFeature() {
    const project = repository({ 'a.ts': LINES })
    project.git('switch', '-c', 'feature')
    project.write({ 'b.ts': 'b' })
    project.commitAll()
    return withRun(project)
  }

  test('an accept on another branch names both', async () => {
    const project = await onFeature()
    project.git('switch', 'main')
    expect((await project.json('accept', 'r')).remarks).toEqual([
      'Run "r" began on feature, and the checkout is now on main.',
    ])
  })

  test('a branch made from the run’s own needs no remark', async () => {
    const project = await onFeature()
    project.git('switch', '-c', 'later')
    expect((await project.json('accept', 'r')).remarks).toEqual([])
  })

  test('at a terminal, an accept on another branch asks first', async () => {
    const project = await onFeature()
    project.git('switch', 'main')
    const command = `${process.execPath} ${project.cliPath} accept r`
    const answer = (input) =>
      execaSync(which.sync('script'), ['-qec', command, '/dev/null'], {
        cwd: project.root,
        env: project.env,
        extendEnv: false,
        input,
        reject: false,
      })
    expect([answer('n\n').stdout, project.read('a.ts')]).toEqual([
      expect.stringContaining('Accept it here?'),
      LINES,
    ])
    expect([answer('y\n').exitCode, project.read('a.ts')]).toEqual([0, 'ONE\ntwo\nthree\n'])
  })

  test.each([
    ['rebase', ['-c', 'sequence.editor=echo break >', 'rebase', '-i', 'HEAD']],
    ['bisect', ['bisect', 'start']],
  ])('an accept during a %s is refused', async (operation, args) => {
    const project = await ready()
    project.git(...args)
    const { exitCode, stderr } = await project.cli(['accept', 'r'])
    expect([exitCode, stderr, project.read('a.ts')]).toEqual([
      1,
      expect.stringContaining(`A ${operation} is under way`),
      LINES,
    ])
  })

  test('an accept in a copy writes into the copy, and the original keeps its run', async () => {
    const project = await ready()
    const cwd = join(project.base, 'copy')
    cpSync(project.root, cwd, { recursive: true, verbatimSymlinks: true })
    expect((await project.cli(['accept', 'r'], { cwd })).stderr).toBe('')
    expect([readFileSync(join(cwd, 'a.ts'), 'utf8'), project.read('a.ts')]).toEqual([
      'ONE\ntwo\nthree\n',
      LINES,
    ])
    expect(await project.json('runs')).toEqual([project.run])
    expect(project.git('-C', project.run.worktree, 'status', '--porcelain')).toBe('')
    expect((await project.cli(['accept', 'r'])).exitCode).toBe(0)
  })

  test('after a move, a run goes on with its hand edits, its .env and its packages', async () => {
    const project = repository({ 'a.ts': LINES, '.gitignore': '.env\nnode_modules\n' })
    project.write({ '.env': 'A=1', 'node_modules/pkg/index.js': '' })
    await withRun(project)
    cpSync(project.path('a.ts'), join(project.run.worktree, 'by-hand.ts'))
    const reads = ['-e', "require('pkg'); require('fs').readFileSync('.env')"]
    await project.script({ write: { 'b.ts': 'b' }, node: [{ args: reads }] })
    const cwd = join(project.base, 'store')
    renameSync(project.root, cwd)
    const cli = (...args) => project.cli(args, { cwd })
    expect((await cli('diff', 'r')).stdout).toContain('+ONE')
    expect((await cli('run', '--name', 'r')).exitCode).toBe(0)
    expect(JSON.parse((await cli('accept', 'r', '--json')).stdout).remarks).toEqual([])
    expect(readdirSync(cwd)).toEqual(expect.arrayContaining(['b.ts', 'by-hand.ts']))
    renameSync(cwd, project.root)
    await project.cli(['undo'])
    expect(project.git('status', '--porcelain')).toBe('')
  })

  test('notes, pictures, runs and the token outlive git clean', async () => {
    const project = await ready()
    const [{ id }] = await project.json('list')
    await project.invoke(setPicture, { id, data: PNG })
    project.write({ '.pinloop/token': 'kept' })
    project.git('clean', '-ffdx')
    expect([(await project.json('list')).length, project.read('.pinloop/token')]).toEqual([
      1,
      'kept',
    ])
    expect((await project.invoke(getPicture, { id })).type).toBe('image/png')
    await project.cli(['accept', 'r'])
    expect(project.git('status', '--porcelain')).toBe(' M a.ts')
  })

  test('a state folder of an earlier version moves into git with its open run', async () => {
    const project = await ready()
    rmSync(project.path('.pinloop'))
    renameSync(project.path('.git/pinloop'), project.path('.pinloop'))
    await project.cli(['list'])
    project.git('clean', '-fdx')
    expect((await project.cli(['accept', 'r'])).exitCode).toBe(0)
  })

  test('an edit to a document stays pending when it is committed on a new branch', async () => {
    const project = repository({ 'requirements.md': 'Old\n' })
    project.write({ 'requirements.md': 'New\n' })
    const pending = await project.edits()
    project.git('switch', '-c', 'x')
    project.git('commit', '-am', 'x')
    expect([pending, await project.edits()]).toEqual([{ 'requirements.md': '-Old +New' }, pending])
  })
})

describe('the worktree shares things with the checkout', () => {
  const AS_AGENT = ['-c', 'user.name=Agent', '-c', 'user.email=agent@example.com']

  test('an agent’s stash, branch, tag and config stay out of the repository, and its work is kept', async () => {
    const project = repository({ 'a.ts': LINES })
    project.write({ 'a.ts': 'mine\n' })
    project.git('stash')
    const stateOf = () => [
      project.git('for-each-ref').replace(/.*pinloop\/r\n/, ''),
      project.git('stash', 'list'),
      project.read('.git/config'),
    ]
    const before = stateOf()
    const git = [
      [...AS_AGENT, 'stash'],
      ['branch', 'try'],
      ['tag', 'v1'],
      ['config', 'core.abbrev', '9'],
    ]
    await withRun(project, { ...FIRST, git })
    expect(stateOf()).toEqual(before)
    await project.cli(['accept', 'r'])
    expect(project.read('a.ts')).toBe('ONE\ntwo\nthree\n')
  })

  test('a start that fails leaves no run, branch or worktree', async () => {
    const project = repository({ 'a.ts': LINES, '.gitattributes': 'a.ts filter=broken\n' })
    for (const setting of [
      ['clean', which.sync('cat')],
      ['smudge', 'exit 1'],
      ['required', 'true'],
    ])
      project.git('config', `filter.broken.${setting[0]}`, setting[1])
    await project.script(FIRST)
    expect((await project.cli(['run'])).exitCode).toBe(1)
    expect([
      await project.json('runs'),
      project.git('branch'),
      project.git('worktree', 'list').split('\n').length,
    ]).toEqual([[], '* main', 1])
  })
})

describe('half-done steps', () => {
  test('an error while a run finishes ends it as failed, with its item open', async () => {
    const project = repository({ 'a.ts': LINES })
    takeEnvironmentOf(project)
    const { id } = await project.script({ crash: 'No' })
    const opened = await openProject(findLayout(project.root))
    onTestFinished(() => opened.close())
    // A trigger makes the real store refuse the run's last write, as a full disk would.
    new Database(project.path('.pinloop/pinloop.db'))
      .exec(`create trigger fault before update on runs
      when new.status = 'ready' and new.error is null begin select raise(abort, 'No room'); end`)
    const { runs } = await (await startRun(opened, {})).finished
    expect(runs).toMatchObject([{ status: 'ready', error: expect.stringContaining('No room') }])
    expect((await project.json('show', id)).status).toBe('open')
  })

  test('a killed accept --commit is not mistaken for finished when the person commits something else', async () => {
    const project = await ready()
    for (let step = 1, isPlanned = false; !isPlanned; step += 1) {
      await project.cli(['accept', 'r', '--commit'], {
        env: { ...project.env, KILL_AT: String(step) },
        nodeOptions: [KILLER],
      })
      isPlanned =
        (await project.inStore((store) => store.listJournalEntries('under-way'))).length > 0
    }
    project.git('commit', '--allow-empty', '-m', 'Something else')
    expect([(await project.json('runs'))[0].status, project.read('a.ts')]).toEqual(['ready', LINES])
  })

  test('start claims all of the given annotations or none', async () => {
    const project = repository()
    const [a, b] = [await project.note('a'), await project.note('b')]
    await project.cli(['resolve', b.id])
    expect((await project.cli(['start', a.id, b.id])).exitCode).toBe(1)
    expect((await project.json('show', a.id)).status).toBe('open')
  })

  test('a command in another PID namespace leaves a live run alone', async () => {
    const project = repository({ 'a.ts': LINES })
    const go = join(project.base, 'go')
    await project.script({ ...FIRST, waitFor: go })
    const running = project.cli(['run', '--json'])
    await expect.poll(() => project.tasks().length, { timeout: 60_000 }).toBe(1)
    const args = [
      '--user',
      '--map-root-user',
      '--pid',
      '--fork',
      '--mount-proc',
      process.execPath,
      project.cliPath,
      'runs',
      '--json',
    ]
    const { stdout } = execaSync(which.sync('unshare'), args, {
      cwd: project.root,
      env: project.env,
      extendEnv: false,
    })
    cpSync(project.path('a.ts'), go)
    expect(JSON.parse(stdout)).toMatchObject([{ status: 'running' }])
    expect(JSON.parse((await running).stdout)).toMatchObject({
      error: null,
      items: [{ outcome: 'done' }],
    })
  })
})
