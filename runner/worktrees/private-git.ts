/**
 * A git worktree shares its stash, refs, config and objects with the user's checkout. To protect those while an agent
 * works, the worktree's `.git` file points to a temporary repository that only reads from the shared one.
 */
import * as fs from 'node:fs'
import { join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Run } from '../../model/runs/run.ts'
import { commonDirOf, gitDirOf, SHARED_GIT_FILE, type Layout } from '../../project/system/layout.ts'
import { tryLstat } from '../../project/system/text-files.ts'
import { git, gitBytes, gitList, joinNul, resolveRevision } from '../../project/git/git.ts'
import { diffBytes } from '../../project/git/objects.ts'
import { operationIn } from '../../project/git/status.ts'
import { backUpPatch, setWorktreeAside } from './backups.ts'
import { listRefs, readFileChanges, snapshotWorktree, startingTreeOf } from './file-changes.ts'
import { haveSameBytes } from './files-outside-git.ts'
import { privateFolderOf } from './setup.ts'
import { backUpFilteredFiles } from './worktree.ts'

/** Entries of the shared git directory that git and its filters also need in the temporary repository. */
const SHARED_ENTRIES = ['info', 'shallow', 'git-crypt', 'lfs']

/** The file that lists the initial refs of the temporary git repository in which an agent works. */
const FIRST_REFS_FILE = 'pinloop-refs'

type RunPaths = Pick<Run, 'worktree'>

const gitDirFor = (run: RunPaths): string => join(privateFolderOf(run), 'git')

function readGitFile(run: RunPaths, name: string): string {
  const file = join(gitDirFor(run), name)
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : ''
}

function replaceGitFile({ worktree }: RunPaths, text: string): void {
  const [draft, dotGit] = [join(privateFolderOf({ worktree }), 'git-file'), join(worktree, '.git')]
  fs.writeFileSync(draft, text)
  // `.git` is a folder if the agent replaced it by running `git init`.
  if (fs.statSync(dotGit, { throwIfNoEntry: false })?.isDirectory())
    fs.rmSync(dotGit, { recursive: true })
  fs.renameSync(draft, dotGit)
}

/** Lets an agent's temporary git repository, if there is one, read the objects and config of the user's repository. */
export function connectPrivateGit(run: RunPaths): void {
  const [own, shared, common] = [gitDirFor(run), gitDirOf(run.worktree), commonDirOf(run.worktree)]
  if (!fs.existsSync(join(own, 'objects/info'))) return
  const files = {
    'shared-config': `[include]\npath = ${JSON.stringify(join(common, 'config'))}`,
    'objects/info/alternates': join(common, 'objects'),
    [SHARED_GIT_FILE]: `gitdir: ${shared}`,
  }
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(own, name), `${text}\n`)
}

async function createPrivateRepository(run: Run): Promise<void> {
  const { worktree } = run
  const [own, shared, common] = [gitDirFor(run), gitDirOf(worktree), commonDirOf(worktree)]
  const refs = (await listRefs(worktree, 'refs/heads', 'refs/tags', 'refs/remotes')).join('\n')
  fs.rmSync(own, { recursive: true, force: true })
  for (const folder of ['objects/info', 'refs'])
    fs.mkdirSync(join(own, folder), { recursive: true })
  const isSha256 = refs.indexOf(' ') === 64
  const config = [
    '[include]\npath = shared-config',
    `[core]\nbare = false\nlogAllRefUpdates = true\nrepositoryFormatVersion = ${Number(isSha256)}`,
    isSha256 ? '[extensions]\nobjectFormat = sha256' : '',
  ]
  const files = {
    config: config.join('\n'),
    HEAD: `ref: refs/heads/${run.branch}`,
    'packed-refs': refs,
    [FIRST_REFS_FILE]: refs,
  }
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(own, name), `${text}\n`)
  const copying = { recursive: true, preserveTimestamps: true }
  for (const name of fs.readdirSync(shared).filter((it) => /^(shared)?index($|\.\w{40})/.test(it)))
    fs.cpSync(join(shared, name), join(own, name), copying)
  for (const name of SHARED_ENTRIES.filter((it) => fs.existsSync(join(common, it)))) {
    // The LFS store is linked, not copied: files that the agent adds to it are needed later to commit its work.
    if (name === 'lfs') fs.symlinkSync(join(common, name), join(own, name), 'junction')
    else fs.cpSync(join(common, name), join(own, name), copying)
  }
  connectPrivateGit(run)
}

/** Whether the agent ran a git command that wrote anything: a ref, a reflog entry or the index. */
function hasUsedGit(run: Run): boolean {
  const [own, shared] = [gitDirFor(run), gitDirOf(run.worktree)]
  const hasEntries = (name: string): boolean =>
    fs.existsSync(join(own, name)) && fs.readdirSync(join(own, name)).length > 0
  return (
    hasEntries('refs') ||
    hasEntries('logs') ||
    !haveSameBytes(join(own, 'index'), join(shared, 'index'))
  )
}

/** Returns, as patches, what the agent left on other branches, on a detached `HEAD`, and in its stashes. */
async function collectOtherWork(run: Run, known: string[]): Promise<Buffer[]> {
  const { worktree } = run
  const detached = readGitFile(run, 'logs/HEAD').match(/(?<=checkout: moving from )\w{40,64}/g)
  const branches = (await listRefs(worktree, 'refs/heads')).filter((it) => !known.includes(it))
  const patches: Buffer[] = []
  for (const tip of new Set([...branches, ...(detached ?? [])].map((it) => it.split(' ')[0] ?? '')))
    patches.push(await diffBytes(worktree, await startingTreeOf(worktree, tip, known), tip, true))
  const flags = ['--include-untracked', '--patch', '--binary', '--no-color', '--no-ext-diff']
  const plain = [...flags, '--no-textconv', '--src-prefix=a/', '--dst-prefix=b/']
  const stashes = (await git(worktree, ['stash', 'list', '--format=%H'])).match(/\w+/g) ?? []
  for (const id of stashes.toReversed())
    patches.push(await gitBytes(worktree, ['stash', 'show', ...plain, id]))
  return patches
}

/** Applies a patch to the worktree's files unless it is already applied. Returns false if it conflicts. */
async function tryApplyPatch({ worktree }: RunPaths, input: Buffer): Promise<boolean> {
  const applies = (...flags: string[]): Promise<boolean> =>
    git(worktree, ['apply', '--whitespace=nowarn', ...flags], { input })
      .then(() => true, debugError)
      .then(Boolean)
  return input.length === 0 || (await applies('--reverse', '--check')) || applies()
}

type GatheredWork = {
  /** The patches of the agent's work that could not be put into the files. */
  backups: string[]
  /** Why an agent's work cannot be used, such as a rebase that it left unfinished. Undefined if it can be used. */
  problem?: string | undefined
}

/** Puts all of an agent's work into the worktree's files, including what it left in stashes or on other branches. */
async function gatherWork(layout: Layout, run: Run): Promise<GatheredWork> {
  const { worktree } = run
  const refs = readGitFile(run, FIRST_REFS_FILE).trim().split('\n')
  const onto = refs.find((it) => it.endsWith(` refs/heads/${run.branch}`))?.split(' ')[0]
  if (!onto) return { backups: [] }
  if (/sparse/i.test(readGitFile(run, 'config') + readGitFile(run, 'config.worktree')))
    await git(worktree, ['sparse-checkout', 'disable'])
  const [head, to] = [await resolveRevision(worktree, 'HEAD'), await snapshotWorktree(worktree)]
  const changes = await readFileChanges(worktree, { head, to, onto }, () => Promise.resolve(refs))
  const operation = operationIn(gitDirFor(run))
  const problem = operation
    ? `The agent left a ${operation} unfinished.`
    : changes.conflicts.length > 0
      ? `The agent moved to another commit, and what it did there conflicts with the run in ${changes.conflicts.join(', ')}.`
      : undefined
  const patches = await collectOtherWork(run, [...refs, head].filter(Boolean))
  const backups: string[] = []
  const backUp = (patch: Buffer): void => {
    if (patch.length > 0) backups.push(backUpPatch(layout, run, 'set-aside', patch))
  }
  if (problem) backUp(await diffBytes(worktree, changes.from, to, true))
  if (problem || changes.tree !== to) {
    await backUpFilteredFiles(run)
    await git(worktree, ['read-tree', '--reset', to])
    await git(worktree, ['read-tree', '--reset', '-u', problem ? onto : changes.tree])
  }
  for (const patch of patches) if (problem || !(await tryApplyPatch(run, patch))) backUp(patch)
  return { backups, problem }
}

/**
 * Puts an agent's work into the worktree's files, and switches the worktree from the agent's temporary git repository
 * back to the user's. Safe to call after a crash, or twice. If it throws, the temporary repository is still whole.
 */
export async function leavePrivateGit(layout: Layout, run: Run): Promise<GatheredWork> {
  const { worktree } = run
  const shared = fs.existsSync(worktree) && readGitFile(run, SHARED_GIT_FILE)
  let gathered: GatheredWork = { backups: [] }
  if (shared) {
    replaceGitFile(run, `gitdir: ${gitDirFor(run)}\n`)
    let staged: string[] = []
    if (hasUsedGit(run)) {
      gathered = await gatherWork(layout, run)
      staged = await gitList(worktree, [
        'ls-files',
        '-z',
        '--cached',
        '--ignored',
        '--exclude-standard',
      ])
    }
    replaceGitFile(run, shared)
    // An ignored file that the agent staged, as `git mv` does, is source code, so it must stay staged.
    const input = joinNul(staged.filter((path) => tryLstat(join(worktree, path))?.isFile()))
    if (input)
      await git(worktree, ['update-index', '--add', '--replace', '-z', '--stdin'], { input })
    // Delete this marker first, so that a temporary repository which a crash leaves half removed is not read again.
    fs.unlinkSync(join(gitDirFor(run), SHARED_GIT_FILE))
  }
  fs.rmSync(gitDirFor(run), { recursive: true, force: true })
  return gathered
}

/** Runs `work` with a worktree on a temporary git repository. `onBackup` gets each backup of work that is set aside. */
export async function withPrivateGit<Value>(
  layout: Layout,
  run: Run,
  onBackup: (path: string) => void,
  work: () => Promise<Value>,
): Promise<Value> {
  await createPrivateRepository(run)
  replaceGitFile(run, `gitdir: ${gitDirFor(run)}\n`)
  const working = work()
  await Promise.allSettled([working])
  const { backups, problem } = await leavePrivateGit(layout, run).catch((error: unknown) => ({
    backups: [setWorktreeAside(run)],
    problem: `The agent's work could not be collected: ${messageOf(error)}`,
  }))
  for (const path of backups) onBackup(path)
  const value = await working
  if (problem) throw new PinloopError('failed', problem)
  return value
}
