import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { classifyFile as classifyByName } from '../../model/classify.ts'
import { PinloopError } from '../../model/error.ts'
import { isFeatureDocument } from '../../model/feature.ts'
import { plainText } from '../../model/files/text-file.ts'
import { isChange } from '../../model/gesture-title.ts'
import { annotationItem, filesOf, isFollowUp, placesIn, type Item } from '../../model/item.ts'
import { lastCommit, type Run } from '../../model/run.ts'
import type { Result, Task } from '../../model/task.ts'
import { shorten } from '../../model/text.ts'
import { diffTrees, isFileMode, readContents } from '../git/objects.ts'
import { lendPicture } from '../worktrees/lend-picture.ts'
import { commitWorktree } from '../worktrees/worktree.ts'
import { commitMessage, ownAnswer, type Attempt, type Bench } from './attempt.ts'
import { readSurroundings } from './context.ts'
import { createLocator } from './locate.ts'
import { performInWorktree } from './call-agent.ts'
import { taskFor } from './prompt.ts'
import { withProof } from './with-proof.ts'

const SUMMARY_LENGTH = 8000

/** Throws if a commit changes anything but documents. The item's own file counts as one, unless it is code. */
async function requireDocumentsOnly(
  { run, classifyFile }: Bench,
  item: Item,
  commit: string,
): Promise<void> {
  const isAllowed = (path: string): boolean =>
    isFeatureDocument(path, classifyFile) || (path === item.file && classifyByName(path) !== 'code')
  const refused = (await diffTrees(run.worktree, lastCommit(run), commit))
    .filter(({ path, mode }) => !isAllowed(path) || !isFileMode(mode))
    .map(({ path }) => path)
  if (refused.length === 0) return
  throw new PinloopError(
    'failed',
    `The feature editor may change documents only, and changed ${shorten(refused.join(', '), 500)}. Its changes were dropped.`,
  )
}

/** Combines the agent's result with the changes that git shows into an attempt with at most one commit. */
async function judge(bench: Bench, item: Item, { role }: Task, result: Result): Promise<Attempt> {
  const { run, agent } = bench
  const summary = shorten(
    result.summary.trim() || `The agent answered "${result.outcome}".`,
    SUMMARY_LENGTH,
  )
  const speaker = agent.nameFor?.(role) ?? agent.name
  const answer = { ...ownAnswer(result.outcome, summary), speaker }
  // An acknowledged edit needs no further change to the design or code, so it counts as done.
  if (item.edit && result.outcome === 'acknowledged') return { ...answer, outcome: 'done' }
  if (result.outcome !== 'done') return answer
  if (role === 'general') return { ...answer, outcome: 'acknowledged' }

  const followUps = result.followUps?.filter(({ note }) => note.trim()) ?? []
  const commit = await commitWorktree(run, commitMessage(item, summary))
  if (commit && role === 'feature-editor') await requireDocumentsOnly(bench, item, commit)
  // No commit is fine for an edit, or if the documents were already right and only code follow-ups are needed.
  if (commit || item.edit || (role === 'feature-editor' && followUps.length > 0))
    return { ...answer, commit, followUps }
  throw new PinloopError(
    'failed',
    `The agent said it was done, but changed nothing. It said: ${summary}`,
  )
}

/** Calls the agent and commits its work. `paths` are the files that the agent is likely to read and write. */
async function callAgent(bench: Bench, item: Item, task: Task, paths: string[]): Promise<Attempt> {
  const { result, remarks } = await performInWorktree(bench, task, paths)
  return judge(bench, item, task, { ...result, summary: [result.summary, ...remarks].join('\n\n') })
}

function goneReply({ checkout }: Run, paths: string[]): Attempt {
  const names = paths.join(', ')
  const isIgnored = paths.some((path) => existsSync(join(checkout, path)))
  return ownAnswer(
    'question',
    isIgnored
      ? `A run has no copy of ${names}, since git does not track it. Where should this change be made?`
      : `The file that this is about is gone: ${names}. Add the note again where it belongs, or resolve it.`,
  )
}

/** Runs the task for one item, with its proof. The caller must advance the branch or reset the worktree afterwards. */
export async function attemptItem(bench: Bench, handed: Item): Promise<Attempt> {
  const { project, run, agent, classifyFile } = bench
  const { store } = project
  if (handed.edit?.problem) return ownAnswer('failed', handed.edit.problem)
  const own =
    handed.annotation && isChange(handed.annotation.gesture)
      ? await (
          await import('./built-in-edit.ts')
        ).attemptBuiltInEdit(bench, handed, handed.annotation)
      : undefined
  if (own?.outcome === 'done') return own
  if (agent.absence)
    return ownAnswer(
      'failed',
      ['This needs an agent.', own?.summary, agent.absence].filter(Boolean).join(' '),
    )

  const locate = createLocator(store, run.worktree, async (path) => {
    const content = (await readContents(run.worktree, run.base, [path])).get(path)
    return content ? plainText(content) : undefined
  })
  const located = handed.annotation && (await locate(handed.annotation))
  // A missing file is fine for a follow-up, which may name a file that it is meant to create.
  if (located?.gone.length && !isFollowUp(located.annotation)) return goneReply(run, located.gone)

  const item = located ? annotationItem(located.annotation) : handed
  const written = handed.annotation ? filesOf(handed.annotation) : [handed.edit.path]
  const around = await readSurroundings({ store, run, classifyFile, locate }, item, written)
  const picture = item.annotation?.picture
  const hasPicture = picture && (await lendPicture(project, run, picture))
  const task = {
    ...taskFor(item, { ...around, editorsReason: own?.summary }),
    ...(hasPicture && { picture }),
  }

  const places = [...around.documents, ...(item.annotation ? placesIn(item.annotation) : [])]
  const paths = [...places, ...around.excerpts].map(({ path }) => path)
  const call = (each: Task): Promise<Attempt> => callAgent(bench, item, each, paths)
  const { annotation } = item
  return annotation && task.role === 'code' && bench.prover
    ? withProof({ ...bench, prover: bench.prover }, annotation, task, call)
    : call(task)
}
