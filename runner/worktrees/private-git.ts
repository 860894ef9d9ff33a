/**
 * A worktree shares the stash, the refs, the config and the objects with the person's checkout. While
 * an agent works, its `.git` names a repository of its own, which borrows them to read.
 */
import * as fs from 'node:fs'
import { join } from 'node:path'
import type { Run } from '../../model/run.ts'
import { commonDirOf, gitDirOf, SHARED_GIT_FILE } from '../../server/project/layout.ts'
import { git, gitBytes } from '../git/git.ts'
import { privateFolderOf } from './provisions.ts'

/** What git and its filters keep in a git directory, and need in any other one of the same repository. */
const BORROWED = ['info', 'shallow', 'git-crypt', 'lfs']

type Place = Pick<Run, 'worktree'>

const gitDirFor = (run: Place): string => join(privateFolderOf(run), 'git')

function replaceGitFile({ worktree }: Place, text: string): void {
  const draft = join(privateFolderOf({ worktree }), 'git-file')
  fs.writeFileSync(draft, text)
  fs.renameSync(draft, join(worktree, '.git'))
}

const listRefs = (directory: string, ...patterns: string[]): Promise<string> =>
  git(directory, ['for-each-ref', '--format=%(objectname) %(refname)', ...patterns])

/** Gives the refs that it starts with. */
async function makePrivateRepository(run: Run): Promise<string[]> {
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
  for (const name of BORROWED.filter((it) => fs.existsSync(join(common, it)))) {
    // Git LFS keeps whole files there, which a commit of the agent's work needs later.
    if (name === 'lfs') fs.symlinkSync(join(common, name), join(own, name), 'junction')
    else fs.cpSync(join(common, name), join(own, name), copying)
  }
  return refs.split('\n')
}

/** The work that the agent put in a stash or on another branch, as patches, oldest first. */
async function workSetAside(run: Place, refsBefore: string[]): Promise<Buffer[]> {
  const { worktree } = run
  // Git makes this folder with the first ref that it writes.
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

/** Also after a crash, and where there is nothing to do. */
export function restoreSharedGit(run: Place): void {
  const saved = join(gitDirFor(run), SHARED_GIT_FILE)
  const dotGit = join(run.worktree, '.git')
  if (fs.existsSync(saved) && fs.existsSync(run.worktree)) {
    // An agent may have run `git init`.
    if (fs.statSync(dotGit, { throwIfNoEntry: false })?.isDirectory())
      fs.rmSync(dotGit, { recursive: true })
    replaceGitFile(run, fs.readFileSync(saved, 'utf8'))
  }
  fs.rmSync(gitDirFor(run), { recursive: true, force: true })
}

/** Puts a patch's change into the worktree's files. False where it clashes with them. */
async function putBack({ worktree }: Place, input: Buffer): Promise<boolean> {
  const applies = (...flags: string[]): Promise<boolean> =>
    git(worktree, ['apply', '--whitespace=nowarn', ...flags], { input }).then(
      () => true,
      () => false,
    )
  return input.length === 0 || (await applies('--reverse', '--check')) || applies()
}

/** What the agent stashed or left on another branch goes back into the files, or else to `keep`. */
export async function withPrivateGit<Value>(
  run: Run,
  keep: (patch: Buffer) => void,
  work: () => Promise<Value>,
): Promise<Value> {
  const refs = await makePrivateRepository(run)
  replaceGitFile(run, `gitdir: ${gitDirFor(run)}\n`)
  try {
    return await work()
  } finally {
    const patches = await workSetAside(run, refs).catch(() => [])
    restoreSharedGit(run)
    for (const patch of patches) if (!(await putBack(run, patch))) keep(patch)
  }
}
