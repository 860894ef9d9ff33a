// Tests that no work is lost when a user or an agent runs git commands inside a run's worktree.
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import which from 'which'
import { isHolderAlive } from '../../project/state/lock-holders.ts'
import { findLayout } from '../../project/system/layout.ts'
import { DEAD_PROCESS } from '../../project/system/process-identity.ts'
import { repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const LINES = 'one\ntwo\nthree\nfour\nfive\n'
const FIRST = { replace: [['a.ts', 'one', 'ONE']] }
const AS_AGENT = ['-c', 'user.name=Agent', '-c', 'user.email=agent@example.com']

/** Steps for the scripted agent that come after its git commands. */
const then = (...code: string[]) => ({ node: code.map((it) => ({ args: ['-e', it] })) })
const WRITE_B = then("fs.writeFileSync('b.ts', 'b')")

async function withRun(project, script: object = FIRST) {
  await project.script(script)
  const run = await project.json('run', '--name', 'r')
  return Object.assign(project, {
    run,
    gitThere: (...args: string[]) => project.git('-C', run.worktree, ...args),
    writeThere(path: string, text: string) {
      fs.mkdirSync(dirname(join(run.worktree, path)), { recursive: true })
      fs.writeFileSync(join(run.worktree, path), text)
    },
  })
}

/** Returns the contents of the backups whose paths appear in `text`. */
const keptIn = (project, text: unknown): string =>
  (String(text).match(/\.pinloop\/kept\/[\w/.-]*\w/g) ?? []).map(project.read).join('\n')

describe('HEAD moves in the worktree', () => {
  /** Creates a project with uncommitted work and a branch `other`, which lacks main's last commit and changes a.ts. */
  function busy() {
    const project = repository({ 'a.ts': LINES, 'in/i.ts': 'i', 'out/o.ts': 'o' })
    project.git('switch', '-c', 'other')
    project.write({ 'other.ts': 'other', 'a.ts': LINES.replace('one', 'other') })
    project.commitAll()
    project.git('switch', 'main')
    project.write({ 'local.ts': 'local' })
    project.commitAll()
    project.write({ 'out/wip.ts': 'wip', 'a.ts': `${LINES}mine\n` })
    return project
  }
  const WITH_B = ' M a.ts\n?? b.ts\n?? out/wip.ts'
  const stateOf = (project) => [project.git('status', '--porcelain'), project.read('a.ts')]
  const MOVES = [
    ['checkout', '--detach', 'main'],
    ['switch', '-c', 'fix', 'other'],
    ['reset', '--hard', 'HEAD~1'],
    ['reset', 'HEAD~1'],
    ['switch', '--orphan', 'empty'],
    ['sparse-checkout', 'set', 'in'],
  ].map((args) => [args.join(' '), args] as const)

  test.each(MOVES)('after an agent’s git %s, only its own change is taken', async (_, args) => {
    const project = await withRun(busy(), { git: [args], ...WRITE_B })
    await project.cli(['accept', 'r'])
    expect(stateOf(project)).toEqual([WITH_B, `${LINES}mine\n`])
  })

  test.each(MOVES.slice(0, 3))('after git %s by hand, only the edit is added', async (_, args) => {
    const project = await withRun(busy())
    project.gitThere(...args)
    project.writeThere('b.ts', 'b')
    await project.cli(['accept', 'r'])
    expect(stateOf(project)).toEqual([WITH_B, `${LINES.replace('one', 'ONE')}mine\n`])
  })

  test('an amend of the run’s commit is an edit like any other', async () => {
    const project = await withRun(busy())
    project.writeThere('a.ts', 'amended\n')
    project.gitThere('commit', '-a', '--amend', '--no-edit')
    await project.cli(['accept', 'r'])
    expect(project.read('a.ts')).toBe('amended\n')
  })

  const rebase = `child_process.spawnSync('git', ${JSON.stringify([...AS_AGENT, 'rebase', 'other'])})`
  test.each([
    ['rebase', '+ONE', { ...FIRST, git: [[...AS_AGENT, 'commit', '-am', 'x']], ...then(rebase) }],
    [
      'conflicts',
      '+its',
      { git: [['checkout', 'main']], ...then("fs.appendFileSync('a.ts', 'its')") },
    ],
  ])('a task that ends in %s fails, and its work is kept', async (reason, line, script) => {
    const project = await withRun(busy(), script)
    const [{ outcome, summary }] = project.run.items
    expect([outcome, summary]).toEqual(['failed', expect.stringContaining(reason)])
    expect(keptIn(project, summary)).toContain(line)
    expect(project.gitThere('status', '--porcelain')).toBe('')
  })

  test('a hand edit on another commit that conflicts stops an accept, and a discard keeps it', async () => {
    const project = await withRun(busy())
    project.gitThere('checkout', '--detach', 'main')
    project.writeThere('a.ts', LINES.replace('one', 'hand'))
    expect((await project.cli(['accept', 'r'])).stderr).toContain('moved to another commit')
    const patch = keptIn(project, (await project.json('discard', 'r')).remarks)
    expect(patch.match(/^[+-]\w+/gm)).toEqual(['-one', '+hand'])
  })

  test('a commit that an agent left on a detached HEAD is part of its change', async () => {
    const git = [
      ['checkout', '--detach'],
      [...AS_AGENT, 'commit', '-am', 'x'],
      ['checkout', 'pinloop/r'],
    ]
    const project = await withRun(repository({ 'a.ts': LINES }), { ...FIRST, git, ...WRITE_B })
    await project.cli(['accept', 'r'])
    expect(project.git('status', '--porcelain')).toBe(' M a.ts\n?? b.ts')
  })
})

describe('the run’s branch and folder', () => {
  async function twoItems() {
    const project = repository({ 'a.ts': LINES })
    const { id } = await project.script({ write: { 'b.ts': 'b' } })
    return Object.assign(await withRun(project), { id })
  }

  test.each(['update', 'discard'])(
    '%s leaves a branch that the user has checked out',
    async (command) => {
      const project = await twoItems()
      project.git('worktree', 'remove', '--force', project.run.worktree)
      project.git('switch', 'pinloop/r')
      project.write({ 'mine.ts': 'mine' })
      project.commitAll()
      const head = project.git('rev-parse', 'HEAD')
      const only = command === 'discard' ? ['--only', project.id] : []
      expect((await project.cli([command, 'r', ...only])).exitCode).toBe(0)
      await project.script({ write: { 'c.ts': 'c' } })
      expect((await project.json('run', '--name', 'r')).error).toBe(null)
      project.git('switch', 'main')
      await project.cli(['discard', 'r'])
      expect(project.git('rev-parse', 'pinloop/r')).toBe(head)
    },
  )

  test('a run whose folder is gone outlives discard --only and gc', async () => {
    const project = await twoItems()
    fs.rmSync(project.run.worktree, { recursive: true })
    project.git('worktree', 'prune')
    await project.cli(['discard', 'r', '--only', project.id])
    project.git('gc', '--prune=now')
    await project.cli(['accept', 'r'])
    expect(project.git('status', '--porcelain')).toBe(' M a.ts')
  })

  test('a worktree that git has no record of is accepted with its hand edits', async () => {
    const project = await withRun(repository({ 'a.ts': LINES }))
    project.writeThere('hand.ts', 'hand')
    fs.rmSync(project.path('.git/worktrees'), { recursive: true })
    await project.cli(['accept', 'r'])
    expect([project.git('status', '--porcelain'), project.git('branch')]).toEqual([
      ' M a.ts\n?? hand.ts',
      '* main',
    ])
  })

  test('a copy does not take the worktree from an original that was moved', async () => {
    const project = await withRun(repository({ 'a.ts': LINES }))
    project.writeThere('hand.ts', 'hand')
    const [copy, moved] = ['copy', 'moved'].map((name) => join(project.base, name))
    fs.cpSync(project.root, copy, { recursive: true, verbatimSymlinks: true })
    fs.renameSync(project.root, moved)
    for (const cwd of [copy, moved]) {
      await project.cli(['accept', 'r'], { cwd })
      expect(fs.readdirSync(cwd)).toContain('hand.ts')
    }
    expect(fs.existsSync(project.run.worktree)).toBe(false)
  })
})

describe('files that no commit would hold', () => {
  test('a new file in a nested repository of the user’s is kept and named', async () => {
    const project = repository({ 'a.ts': LINES })
    project.git('clone', '.', 'lib')
    await withRun(project, { ...FIRST, write: { 'lib/new.ts': 'its' } })
    project.writeThere('lib/hand.ts', 'hand')
    expect(keptIn(project, project.run.items[0].summary)).toBe('its')
    expect(keptIn(project, (await project.json('accept', 'r')).remarks)).toContain('hand')
  })

  test('the files of a repository that is made in the worktree are plain files', async () => {
    const project = await withRun(repository({ '.gitignore': '*.log\n' }), {
      write: { 'pkg/x.ts': 'x', 'pkg/x.log': '' },
      git: [
        ['-C', 'pkg', 'init'],
        ['-C', 'pkg', 'add', '.'],
        ['-C', 'pkg', ...AS_AGENT, 'commit', '-m', 'x'],
      ],
    })
    project.gitThere('init', 'hand')
    project.writeThere('hand/h.ts', 'h')
    await project.cli(['accept', 'r'])
    expect(['pkg', 'hand'].map((it) => fs.readdirSync(project.path(it)))).toEqual([
      ['x.ts'],
      ['h.ts'],
    ])
  })

  test('lines that a clean filter strips are kept and named, even after an update', async () => {
    const project = repository({ '.gitattributes': '*.ts filter=local\n', 'a.ts': LINES })
    project.git('config', 'filter.local.clean', `${which.sync('sed')} /LOCAL/d`)
    await withRun(project, { ...FIRST, append: { 'a.ts': 'LOCAL its\n' } })
    expect(keptIn(project, project.run.items[0].summary)).toContain('LOCAL its')
    fs.appendFileSync(join(project.run.worktree, 'a.ts'), 'LOCAL hand\n')
    project.write({ 'a.ts': `${LINES}six\n` })
    await project.cli(['update', 'r'])
    expect(keptIn(project, (await project.json('accept', 'r')).remarks)).toContain('LOCAL hand')
  })

  test('source in an ignored folder that is named like output is accepted or kept', async () => {
    const project = repository({ 'build/icon.svg': 'icon' })
    project.write({ '.gitignore': 'build\ncoverage\ndist\n' })
    const write = {
      'src/coverage/Plan.tsx': '',
      'app/build/page.tsx': '',
      'build/new.svg': '',
      'dist/staged.js': '',
    }
    const git = [
      ['mv', 'build/icon.svg', 'build/logo.svg'],
      ['add', '--force', 'dist/staged.js'],
    ]
    await withRun(project, { write, git })
    project.writeThere('tools/build/go.sh', 'hand')
    const { remarks } = await project.json('accept', 'r')
    expect([...Object.keys(write), 'build/logo.svg'].filter((it) => !project.has(it))).toEqual([])
    expect(keptIn(project, remarks)).toBe('hand')
  })

  test('an update leaves a large file in the worktree', async () => {
    const project = await withRun(repository({ 'a.ts': LINES }))
    project.writeThere('video.mp4', '')
    fs.truncateSync(join(project.run.worktree, 'video.mp4'), 25e6)
    project.write({ 'b.ts': 'b' })
    await project.cli(['update', 'r'])
    expect(fs.readdirSync(project.run.worktree)).toEqual(
      expect.arrayContaining(['b.ts', 'video.mp4']),
    )
  })
})

describe('a task that ends badly', () => {
  test.each([
    ['stash', [...AS_AGENT, 'stash']],
    ['clean', ['clean', '-fdx']],
  ])('after git %s and kill -9, the agent’s change is kept', async (_, args) => {
    const project = repository({ 'a.ts': LINES })
    const [spawnChild, waitFor] = ['ready', 'never'].map((name) => join(project.base, name))
    await project.script({ ...FIRST, git: [args], spawnChild, waitFor })
    const running = project.cli(['run'])
    await expect.poll(() => fs.existsSync(spawnChild), { timeout: 60_000 }).toBe(true)
    running.kill('SIGKILL')
    await running
    expect(keptIn(project, (await project.json('runs'))[0].error)).toContain('+ONE')
  })

  test('the task after an agent’s git clean has its .env and packages', async () => {
    const project = repository({ 'a.ts': LINES, '.gitignore': '.env\nnode_modules\n' })
    project.write({ '.env': 'A=1', 'node_modules/p/index.js': '' })
    await project.script({ ...FIRST, git: [['clean', '-fdx']] })
    await withRun(project, {
      write: { 'b.ts': '' },
      ...then("require('p'); fs.readFileSync('.env')"),
    })
    expect(project.run.items.map(({ outcome }) => outcome)).toEqual(['done', 'done'])
  })

  test.each([
    [
      'changes',
      { ...FIRST, crash: 'No' },
      (_, aside) => fs.readFileSync(join(aside, 'a.ts'), 'utf8'),
    ],
    [
      'stashes',
      { ...FIRST, git: [[...AS_AGENT, 'stash']], ...then("fs.writeFileSync('a.ts', 'its')") },
      (project, aside) => project.git('-C', aside, 'stash', 'show', '-p'),
    ],
  ])(
    'if its %s cannot be backed up, the worktree is kept and the run goes on',
    async (_, script, read) => {
      const project = repository({ 'a.ts': LINES })
      await project.script({ tries: [script, FIRST] })
      // A file in the place of the folder makes every backup fail.
      project.write({ '.pinloop/kept': '' })
      const { items } = await project.json('run', '--name', 'r')
      const [aside] = /\S+\.kept-\d+/.exec(items[0].summary) ?? ['nowhere']
      expect(read(project, aside)).toContain('ONE')
      await project.cli(['run', '--name', 'r'])
      await project.cli(['accept', 'r'])
      expect(project.read('a.ts')).toContain('ONE')
    },
  )

  test('a damaged lock file does not make a dead holder look alive', () => {
    const project = repository()
    project.write({ '.pinloop/locks/abc': 'not a database'.repeat(100) })
    expect(isHolderAlive(findLayout(project.root), `${DEAD_PROCESS} abc`)).toBe(false)
  })
})

describe('an agent that Pinloop cannot confine writes into a package', () => {
  function withPackages(packages: string) {
    const project = repository({ '.gitignore': 'node_modules\n' })
    project.configure({ ...SCRIPTED_CONFIG, worktree: packages === 'link' ? {} : { packages } })
    project.write({
      'node_modules/@s/p/lib/index.js': 'mine',
      'node_modules/untouched/index.js': '',
      'node_modules/.pnpm/q@1/node_modules/q/index.js': "require('dependency')",
      'node_modules/.pnpm/q@1/node_modules/dependency/index.js': '',
    })
    fs.symlinkSync('.pnpm/q@1/node_modules/q', project.path('node_modules/q'))
    return project
  }
  const script = {
    write: { 'b.ts': '', 'node_modules/@s/p/lib/index.js': 'patched', 'node_modules/q/new.js': '' },
    ...then("require('q')"),
  }

  test.each([
    ['done', script],
    ['failed', { ...script, crash: 'No' }],
  ])('with links, the reply to a %s task names the packages', async (outcome, each) => {
    const { run } = await withRun(withPackages('link'), each)
    expect(run.items[0].outcome).toBe(outcome)
    expect(run.items[0].summary).toMatch(/Your own copy of \S+\/q, \S+@s\/p changed.*install again/)
  })

  test('with copies, the user’s packages stay as they are', async () => {
    const project = await withRun(withPackages('copy'), script)
    expect(project.run.items).toMatchObject([{ outcome: 'done', summary: 'Changed it.' }])
    expect([
      project.read('node_modules/@s/p/lib/index.js'),
      project.has('node_modules/q/new.js'),
    ]).toEqual(['mine', false])
  })
})
