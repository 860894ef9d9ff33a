// Runs random sequences of git and Pinloop commands. SEED sets the random seed, and SEQUENCES the number of sequences.
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execaSync } from 'execa'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import which from 'which'
import { recordBaselines, recover } from '../../runner/recovery/recover.ts'
import { acceptRun } from '../../runner/review/accept.ts'
import { applyAnnotation } from '../../runner/review/apply.ts'
import { discardRun } from '../../runner/review/discard.ts'
import { undoLast } from '../../runner/review/undo.ts'
import { startRun } from '../../runner/loop/start-run.ts'
import { OWNER } from '../../server/access/caller.ts'
import { findLayout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { addAnnotation } from '../../server/operations/write-annotations.ts'
import { KILLER } from '../support/paths.ts'
import { createSandbox, folder, SCRIPTED_CONFIG, takeEnvironmentOf } from '../support/sandbox.ts'

const RUNS = { seed: Number(process.env.SEED ?? 16), numRuns: Number(process.env.SEQUENCES ?? 12) }
const SED = which.sync('sed')
const START = 'top\n1\n2\n3\n4\nbottom\n'
/** The last file is created by an agent, in a folder that git ignores. */
const FILES = ['a.ts', 'b.ts', 'new.ts', 'logs/list.ts']
const ATTRIBUTES = [
  '',
  '*.ts filter=local\n',
  '*.ts text eol=crlf\n',
  '*.ts text ident filter=local\n',
]

function createWorld(attributes) {
  const sandbox = createSandbox({
    'a.ts': `$Id$\n${START}`,
    'b.ts': START,
    'Title.tsx': 'export const Title = () => <h1>Title</h1>\n',
    '.gitignore': 'logs\n',
    '.gitattributes': attributes,
  })
  sandbox.configure(SCRIPTED_CONFIG)
  sandbox.commitAll()
  sandbox.git('config', 'filter.local.clean', `${SED} /LOCAL/d`)
  sandbox.git('branch', 'other')
  const world = {
    sandbox,
    root: sandbox.root,
    notes: 0,
    count: 0,
    /**
     * Runs a git command as the user. Failure is allowed, because a random command may not fit the
     * repository's state.
     */
    git: (...args) =>
      execaSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args], {
        cwd: world.root,
        env: { ...sandbox.env, GIT_EDITOR: ':' },
        extendEnv: false,
        reject: false,
      }).stdout,
  }
  return world
}

function filesOf({ root }) {
  const paths = [...FILES, ...readdirSync(root).filter((name) => name.endsWith('.tsx'))]
  const there = paths.filter((path) => existsSync(join(root, path)))
  return Object.fromEntries(there.map((path) => [path, readFileSync(join(root, path), 'latin1')]))
}

const ownLinesOf = (files) =>
  Object.values(files).flatMap((text) => text.match(/mine-\d+.*\r?\n/g) ?? [])

const gitStateOf = ({ git }) => ({
  index: git('ls-files', '--stage'),
  stash: git('stash', 'list', '--format=%H'),
  refs: git('show-ref', '--head')
    .split('\n')
    .filter((line) => !line.includes('refs/heads/pinloop/')),
})

/** Returns null if Pinloop refuses the command, which is a valid outcome. Any other error fails the test. */
const orRefusal = (work) =>
  work.catch((error) =>
    /^(conflict|not-found|not-ready)$/.test(error.code) ? null : Promise.reject(error),
  )

/**
 * Runs `work` after recovery, as a command would, then checks the invariants. `mayCommit` lets the
 * branch and index change.
 */
async function withPinloop(world, work, { mayCommit = false, first = async () => {} } = {}) {
  const [files, git] = [filesOf(world), gitStateOf(world)]
  await first()
  const project = await openProject(findLayout(world.root))
  try {
    await recover(project)
    await recordBaselines(project)
    await work(project, files)
    const { store } = project
    expect(ownLinesOf(filesOf(world))).toEqual(expect.arrayContaining(ownLinesOf(files)))
    expect(gitStateOf(world)).toMatchObject(mayCommit ? { stash: git.stash } : git)
    expect(await store.countAnnotations({})).toBe(world.notes)
    expect([
      await store.listRuns({ status: 'running' }),
      await store.listJournalEntries('under-way'),
    ]).toEqual([[], []])
    expect(await store.countAnnotations({ status: 'working' })).toBe(0)
  } finally {
    await project.close()
  }
}

function addNote(world, project, fields) {
  world.notes += 1
  return addAnnotation.invoke(
    { project, caller: OWNER },
    { clientId: crypto.randomUUID(), artifact: 'code', ...fields },
  )
}

function addScript(world, project, kind) {
  const word = `agent-${(world.count += 1)}`
  const scripts = [
    { replace: [['a.ts', 'top', `top ${word}`]] },
    {
      replace: [['b.ts', 'bottom', `bottom ${word}`]],
      git: [['-c', 'user.name=A', '-c', 'user.email=a@example.com', 'stash']],
    },
    { append: { 'logs/list.ts': `${word}\n${START}` } },
    { write: { [`${word}.tsx`]: word } },
  ]
  return addNote(world, project, { note: JSON.stringify(scripts[kind]) })
}

async function runOnce(project) {
  const started = await orRefusal(startRun(project, { proof: false }))
  for (const { error } of (await started?.finished)?.runs ?? []) expect(error).toBeNull()
}

async function readyRun({ store }) {
  return (await store.listRuns({ status: 'ready' })).at(-1)?.name ?? 'none'
}

const STEPS = {
  edit: [
    fc.tuple(fc.constantFrom(...FILES), fc.nat(7), fc.boolean()),
    (world, [path, line, isLocal]) => {
      const file = join(world.root, path)
      if (path.includes('/') && !existsSync(file)) return
      const lines = existsSync(file) ? readFileSync(file, 'latin1').split(/(?<=\n)/) : []
      lines.splice(line, 0, `mine-${(world.count += 1)}${isLocal ? ' LOCAL' : ''}\n`)
      writeFileSync(file, lines.join(''), 'latin1')
    },
  ],
  git: [
    fc.constantFrom(
      'add a.ts',
      'add --all',
      'commit -am Mine',
      'commit --amend -m Amended',
      'switch other',
      'switch main',
      'switch --detach',
      'stash',
      'stash pop',
      'rebase main',
      'rebase other',
      'rebase --abort',
      'clean -fdx',
    ),
    (world, command) => void world.git(...command.split(' ')),
  ],
  move: [
    fc.constant(null),
    (world) => {
      const to = join(world.sandbox.base, `moved-${(world.count += 1)}`)
      renameSync(world.root, to)
      world.root = to
    },
  ],
  add: [
    fc.nat(3),
    (world, kind) => withPinloop(world, (project) => addScript(world, project, kind)),
  ],
  run: [
    fc.nat(3),
    (world, kind) =>
      withPinloop(world, (project) => addScript(world, project, kind).then(() => runOnce(project))),
  ],
  apply: [
    fc.constant(null),
    (world) =>
      withPinloop(world, async (project, files) => {
        const [, before = 'Title'] = /<h1>(.*)</.exec(files['Title.tsx']) ?? []
        const source = {
          filePath: 'Title.tsx',
          lineNumber: 1,
          columnNumber: 28,
          componentName: 'Title',
          exact: true,
        }
        const element = { tagName: 'h1', text: before, html: '', selector: 'h1' }
        const { id } = await addNote(world, project, {
          targets: [{ source, sourceStack: [source], componentPath: [], element }],
          gesture: { kind: 'retext', before, after: `Title ${(world.count += 1)}` },
        })
        const applied = await orRefusal(applyAnnotation(project, id))
        expect(filesOf(world)['Title.tsx'] !== files['Title.tsx']).toBe(Boolean(applied))
      }),
  ],
  accept: [
    fc.record({ commit: fc.boolean(), thenUndo: fc.boolean() }),
    (world, { commit, thenUndo }) =>
      withPinloop(
        world,
        async (project, files) => {
          const accepted = await orRefusal(
            acceptRun(project, { name: await readyRun(project), commit }),
          )
          if (accepted && thenUndo) await undoLast(project)
          expect(accepted && !thenUndo ? files : filesOf(world)).toEqual(files)
        },
        { mayCommit: commit && !thenUndo },
      ),
  ],
  discard: [
    fc.constant(null),
    (world) =>
      withPinloop(world, async (project, files) => {
        await orRefusal(discardRun(project, { name: await readyRun(project) }))
        expect(filesOf(world)).toEqual(files)
      }),
  ],
  undo: [
    fc.constant(null),
    (world) => withPinloop(world, (project) => orRefusal(undoLast(project)), { mayCommit: true }),
  ],
  kill: [
    fc.tuple(
      fc.constantFrom('run --no-proof', 'accept run-1', 'accept run-1 --commit', 'undo'),
      fc.integer({ min: 1, max: 30 }),
    ),
    (world, [command, step]) => {
      const env = { ...world.sandbox.env, KILL_AT: String(step) }
      const first = () =>
        world.sandbox.cli(command.split(' '), { cwd: world.root, env, nodeOptions: [KILLER] })
      return withPinloop(world, async () => {}, { first, mayCommit: /commit|undo/.test(command) })
    },
  ],
}

/** A name is repeated in this list to make it proportionally more likely. */
const commands =
  'edit edit edit git git git git move add run run apply accept accept accept discard undo kill'
    .split(' ')
    .map((name) => {
      const [input, perform] = STEPS[name]
      return input.map((value) => ({
        check: () => true,
        run: async (_, world) => perform(world, value),
        toString: () => `${name} ${JSON.stringify(value)}`,
      }))
    })

test(
  'no sequence of git and Pinloop commands loses a line or a note, or changes what it should not',
  async () => {
    takeEnvironmentOf(folder())
    const property = fc.asyncProperty(
      fc.constantFrom(...ATTRIBUTES),
      fc.nat(3),
      fc.commands(commands, { maxCommands: 14, size: 'max' }),
      async (attributes, kind, sequence) => {
        const world = createWorld(attributes)
        world.sandbox.env.XDG_STATE_HOME = process.env.XDG_STATE_HOME
        try {
          // Each sequence starts with an uncommitted edit by the user and a run to review.
          STEPS.edit[1](world, ['a.ts', 4, true])
          await STEPS.run[1](world, kind)
          await fc.asyncModelRun(() => ({ model: {}, real: world }), sequence)
        } finally {
          world.sandbox.remove()
        }
      },
    )
    const { failed, counterexample, errorInstance } = await fc.check(property, {
      ...RUNS,
      endOnFailure: RUNS.numRuns > 100,
    })
    expect(
      failed &&
        `${fc.stringify(counterexample)}\n${errorInstance.stack}\n${JSON.stringify([errorInstance.actual, errorInstance.expected])}`,
    ).toBe(false)
  },
  180_000 + RUNS.numRuns * 20_000,
)
