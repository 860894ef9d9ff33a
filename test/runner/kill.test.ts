import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { recover } from '../../runner/recovery/recover.ts'
import { listEdits } from '../../runner/feedback/read-feedback.ts'
import { acceptRun } from '../../runner/review/accept.ts'
import { findLayout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { KILLER } from '../support/paths.ts'
import { repository, takeEnvironmentOf } from '../support/sandbox.ts'

const LINES = 'one\ntwo\nthree\nfour\nfive\n'

/** A checkout with staged, unstaged and untracked work, an edit to a document, and a note. */
async function busyProject() {
  const project = repository({
    'a.txt': LINES,
    'old.txt': 'old',
    'staged.txt': '',
    'design.md': 'Plain\n',
  })
  project.write({ 'staged.txt': 'staged' })
  project.git('add', 'staged.txt')
  const cascade = JSON.stringify({ append: { 'tasks.md': 'task\n' } })
  project.write({
    'a.txt': LINES.replace('five', 'mine'),
    'new.txt': 'untracked',
    'design.md': `${cascade}\n`,
  })
  await project.script({ replace: [['a.txt', 'one', 'ONE one']], remove: ['old.txt'] })
  takeEnvironmentOf(project)
  return project
}

const filesOf = ({ root }) =>
  Object.fromEntries(
    readdirSync(root)
      .filter((name) => !/^\.(git|pinloop)$/.test(name))
      .map((name) => [name, readFileSync(join(root, name), 'utf8')]),
  )
const gitStateOf = (project) => [
  project.git('log', '--format=%T'),
  project.git('ls-files', '--stage'),
  project.git('stash', 'list'),
]

/** Runs crash recovery, as the next command would, and then `work`. */
async function afterwards(project, work) {
  const opened = await openProject(findLayout(project.root))
  try {
    await recover(opened)
    return await work(opened)
  } finally {
    await opened.close()
  }
}

/** Reruns the command from the same state, killing it one step later each time, until it completes. */
async function killAtEveryStep(project, args, check) {
  const saved = join(project.base, 'saved')
  const parts = ['app', 'home']
  const copying = { recursive: true, verbatimSymlinks: true, preserveTimestamps: true }
  for (const part of parts) cpSync(join(project.base, part), join(saved, part), copying)
  for (let step = 1; ; step += 1) {
    const env = { ...project.env, KILL_AT: String(step) }
    const { signal, stderr } = await project.cli(args, { env, nodeOptions: [KILLER] })
    await check(`killed before step ${step}`)
    if (!signal) return { steps: step - 1, stderr }
    for (const part of parts) {
      rmSync(join(project.base, part), { recursive: true, maxRetries: 5 })
      cpSync(join(saved, part), join(project.base, part), copying)
    }
  }
}

test('a runner that is killed at any step leaves the user’s work whole, and can be resumed', async () => {
  const project = await busyProject()
  const [files, index] = [filesOf(project), readFileSync(project.path('.git/index'))]
  const { steps, stderr } = await killAtEveryStep(project, ['run', '--name', 'r'], async (when) => {
    expect([filesOf(project), readFileSync(project.path('.git/index'))], when).toEqual([
      files,
      index,
    ])
    const isDone = await afterwards(project, async (opened) => {
      const [run] = await opened.store.listRuns()
      const done = run?.items.map(({ id }) => id) ?? []
      const [{ id, status, waitingOn }] = await opened.store.listAnnotations()
      const isPending = (await listEdits(opened)).some(({ path }) => path === 'design.md')
      expect([run?.status ?? 'ready', status, waitingOn, isPending], when).toEqual([
        'ready',
        ...(done.includes(id) ? ['resolved', null] : ['open', 'agent']),
        !done.includes('edit:design.md'),
      ])
      return done.length === 2
    })
    const resumed = isDone ? undefined : await project.cli(['run', '--name', 'r'])
    expect(resumed?.stderr ?? '', when).toBe('')
    expect(project.git('diff', 'pinloop/r~2', 'pinloop/r').match(/^[+-]\w.*/gm), when).toEqual([
      '-one',
      '+ONE one',
      '-old',
      '+task',
    ])
  })
  expect([steps > 15, stderr]).toEqual([true, ''])
}, 400_000)

test('an accept that is killed at any step ends as all or nothing', async () => {
  const project = await busyProject()
  await project.cli(['run', '--name', 'r'])
  const [before, gitBefore] = [filesOf(project), gitStateOf(project)]
  const { 'old.txt': _old, ...after } = {
    ...before,
    'a.txt': before['a.txt'].replace('one', 'ONE one'),
    'tasks.md': 'task\n',
  }
  const ends = new Set()
  const { steps } = await killAtEveryStep(project, ['accept', 'r', '--commit'], async (when) => {
    for (const [name, content] of Object.entries(filesOf(project)))
      expect([before[name], after[name]], when).toContain(content)
    await afterwards(project, async (opened) => {
      const { status } = await opened.store.getRun('r')
      ends.add(status)
      const [files, gitState] = [filesOf(project), gitStateOf(project)]
      expect([files, String(gitState) === String(gitBefore)], when).toEqual(
        status === 'ready' ? [before, true] : [after, false],
      )
      if (status === 'ready') await acceptRun(opened, { name: 'r', commit: true })
      expect([await listEdits(opened), await opened.store.listAnnotations()], when).toMatchObject([
        [],
        [{ status: 'resolved' }],
      ])
    })
    expect(
      [
        filesOf(project),
        project.git('status', '--porcelain'),
        project.git('branch', '--list', 'pinloop/*'),
      ],
      when,
    ).toEqual([after, ' M a.txt\n M design.md\nM  staged.txt\n?? new.txt', ''])
  })
  expect([steps > 15, [...ends]]).toEqual([true, ['ready', 'accepted']])
}, 400_000)
