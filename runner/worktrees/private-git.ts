/**
 * A git worktree shares its stash, refs, config and objects with the user's checkout. To protect those while an agent
 * works, the worktree's `.git` file points to a temporary repository that only reads from the shared one.
 */
import * as fs from 'node:fs'
import { join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import type { Run } from '../../model/runs/run.ts'
import { commonDirOf, gitDirOf, SHARED_GIT_FILE } from '../../project/system/layout.ts'
import { git, gitBytes } from '../../project/git/git.ts'
import { privateFolderOf } from './setup.ts'

/** Entries of the shared git directory that git and its filters also need in the temporary repository. */
const SHARED_ENTRIES = ['info', 'shallow', 'git-crypt', 'lfs']

type RunPaths = Pick<Run, 'worktree'>

const gitDirFor = (run: RunPaths): string => join(privateFolderOf(run), 'git')

function replaceGitFile({ worktree }: RunPaths, text: string): void {
  const draft = join(privateFolderOf({ worktree }), 'git-file')
  fs.writeFileSync(draft, text)
  fs.renameSync(draft, join(worktree, '.git'))
}

const listRefs = (directory: string, ...patterns: string[]): Promise<string> =>
  git(directory, ['for-each-ref', '--format=%(objectname) %(refname)', ...patterns])

/** Creates the temporary repository that an agent works in, and returns the refs that it starts with. */
async function createPrivateRepository(run: Run): Promise<string[]> {
  const { worktree } = run
  const [own, shared, common] = [gitDirFor(run), gitDirOf(worktree), commonDirOf(worktree)]
  const refs = await listRefs(worktree, 'refs/heads', 'refs/tags', 'refs/remotes')
  fs.rmSync(own, { recursive: true, force: true })
  for (const folder of ['objects/info', 'refs'])
    fs.mkdirSync(join(own, folder), { recursive: true })
  const isSha256 = refs.indexOf(' ') === 64
  const config = [
    `[include]\npath = ${JSON.stringify(join(common, 'config'))}`,
    `[core]\nbare = false\nrepositoryFormatVersion = ${Number(isSha256)}`,
    isSha256 ? '[extensions]\nobjectFormat = sha256' : '',
  ]
  const files = {
    config: config.join('\n'),
    HEAD: `ref: refs/heads/${run.branch}`,
    'packed-refs': refs,
    'objects/info/alternates': join(common, 'objects'),
    [SHARED_GIT_FILE]: `gitdir: ${shared}`,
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
  return refs.split('\n')
}

/** Returns the work that the agent committed to other branches or stashed, as patches, oldest stash first. */
async function collectStashesAndBranches(run: RunPaths, refsBefore: string[]): Promise<Buffer[]> {
  const { worktree } = run
  // `refs` stays empty until git writes a ref, so an empty folder means no stash and no new commit.
  if (fs.readdirSync(join(gitDirFor(run), 'refs')).length === 0) return []
  const [stashes, branches] = await Promise.all([
    git(worktree, ['stash', 'list', '--format=%H']),
    listRefs(worktree, '--no-merged=HEAD', 'refs/heads'),
  ])
  const flags = ['--patch', '--binary', '--no-color', '--no-ext-diff', '--no-textconv']
  const plain = [...flags, '--src-prefix=a/', '--dst-prefix=b/']
  const moved = branches.split('\n').filter((line) => line && !refsBefore.includes(line))
  return Promise.all([
    ...moved.map((line) => gitBytes(worktree, ['diff', ...plain, `HEAD...${line.split(' ')[0]}`])),
    ...(stashes.match(/\w+/g) ?? [])
      .toReversed()
      .map((id) => gitBytes(worktree, ['stash', 'show', '--include-untracked', ...plain, id])),
  ])
}

/** Points the worktree back at the shared repository. Safe to call after a crash, or if it already points there. */
export function restoreSharedGit(run: RunPaths): void {
  const saved = join(gitDirFor(run), SHARED_GIT_FILE)
  const dotGit = join(run.worktree, '.git')
  if (fs.existsSync(saved) && fs.existsSync(run.worktree)) {
    // `.git` is a folder if the agent replaced it by running `git init`.
    if (fs.statSync(dotGit, { throwIfNoEntry: false })?.isDirectory())
      fs.rmSync(dotGit, { recursive: true })
    replaceGitFile(run, fs.readFileSync(saved, 'utf8'))
  }
  fs.rmSync(gitDirFor(run), { recursive: true, force: true })
}

/** Applies a patch to the worktree's files unless it is already applied. Returns false if it conflicts. */
async function tryApplyPatch({ worktree }: RunPaths, input: Buffer): Promise<boolean> {
  const applies = (...flags: string[]): Promise<boolean> =>
    git(worktree, ['apply', '--whitespace=nowarn', ...flags], { input })
      .then(() => true, debugError)
      .then(Boolean)
  return input.length === 0 || (await applies('--reverse', '--check')) || applies()
}

/**
 * Runs `work` with the worktree on a temporary repository. Afterwards, changes that the agent stashed or left on
 * another branch are applied to the files, or passed to `backUp` if they conflict.
 */
export async function withPrivateGit<Value>(
  run: Run,
  backUp: (patch: Buffer) => void,
  work: () => Promise<Value>,
): Promise<Value> {
  const refs = await createPrivateRepository(run)
  replaceGitFile(run, `gitdir: ${gitDirFor(run)}\n`)
  try {
    return await work()
  } finally {
    const patches = (await collectStashesAndBranches(run, refs).catch(debugError)) ?? []
    restoreSharedGit(run)
    for (const patch of patches) if (!(await tryApplyPatch(run, patch))) backUp(patch)
  }
}
