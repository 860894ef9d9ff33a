import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { classifyFile as classifyByName } from '../../model/annotations/classify-artifact.ts'
import { PinloopError } from '../../model/error.ts'
import { isFeatureDocument } from '../../model/runs/feature.ts'
import { plainText } from '../../model/files/text-file.ts'
import { isChangeGesture } from '../../model/annotations/gesture-title.ts'
import { annotationItem, filesOf, isFollowUp, placesIn, type Item } from '../../model/runs/item.ts'
import { lastCommit, type Run } from '../../model/runs/run.ts'
import type { Result, Task } from '../../model/runs/task.ts'
import { shorten } from '../../model/text.ts'
import { pathsOf, diffTrees, isFileMode, readContents } from '../../project/git/objects.ts'
import { copyPictureToWorktree } from '../worktrees/copy-picture.ts'
import { commitWorktree } from '../worktrees/worktree.ts'
import { commitMessage, createAttempt, type Attempt, type TaskContext } from './attempt.ts'
import { readPromptContext } from './prompt-context.ts'
import { createLocator } from './locate-annotation.ts'
import { callAgentInWorktree } from './call-agent.ts'
import { buildTask } from './prompt.ts'
import { withProof } from './with-proof.ts'

const SUMMARY_LENGTH = 8000

/** Throws if a commit changes anything but documents such as `requirements.md`, or the item's own non-code file. */
async function requireDocumentsOnly(
  { run, classifyFile }: TaskContext,
  item: Item,
  commit: string,
): Promise<void> {
  const isAllowed = (path: string): boolean =>
    isFeatureDocument(path, classifyFile) || (path === item.file && classifyByName(path) !== 'code')
  const changes = await diffTrees(run.worktree, lastCommit(run), commit)
  const refused = pathsOf(changes.filter(({ path, mode }) => !isAllowed(path) || !isFileMode(mode)))
  if (refused.length === 0) return
  throw new PinloopError(
    'failed',
    `The feature editor may change documents only, and changed ${shorten(refused.join(', '), 500)}. Its changes were dropped.`,
  )
}

/** Builds a task's outcome from the agent's answer and the changes that git shows, which become at most one commit. */
async function toAttempt(
  context: TaskContext,
  item: Item,
  { role }: Task,
  result: Result,
): Promise<Attempt> {
  const { run, agent } = context
  const said = result.summary.trim() || `The agent answered "${result.outcome}".`
  const summary = shorten(said, SUMMARY_LENGTH)
  const speaker = agent.nameFor?.(role) ?? agent.name
  const answer = { ...createAttempt(result.outcome, summary), speaker }
  // If the agent only acknowledges a user's edit, the design and code need no change, so the edit counts as done.
  if (item.edit && result.outcome === 'acknowledged') return { ...answer, outcome: 'done' }
  if (result.outcome !== 'done') return answer
  if (role === 'general') return { ...answer, outcome: 'acknowledged' }

  const followUps = result.followUps?.filter(({ note }) => note.trim()) ?? []
  const commit = await commitWorktree(run, commitMessage(item, summary))
  if (commit && role === 'feature-editor') await requireDocumentsOnly(context, item, commit)
  // A task needs no commit if its item is a user's edit, or if it was to revise documents and only added notes on code.
  if (commit || item.edit || (role === 'feature-editor' && followUps.length > 0))
    return { ...answer, commit, followUps }
  throw new PinloopError(
    'failed',
    `The agent said it was done, but changed nothing. It said: ${summary}`,
  )
}

async function tryBuiltInEdit(context: TaskContext, item: Item): Promise<Attempt | undefined> {
  if (!item.annotation || !isChangeGesture(item.annotation.gesture)) return undefined
  const { attemptBuiltInEdit } = await import('./built-in-edit.ts')
  return attemptBuiltInEdit(context, item, item.annotation)
}

function missingFileReply({ checkout }: Run, paths: string[]): Attempt {
  const names = paths.join(', ')
  const isIgnored = paths.some((path) => existsSync(join(checkout, path)))
  return createAttempt(
    'question',
    isIgnored
      ? `A run has no copy of ${names}, since git does not track it. Where should this change be made?`
      : `The file that this is about is gone: ${names}. Add the note again where it belongs, or resolve it.`,
  )
}

/** Runs the task for one item, with its proof. The caller must advance the branch or reset the worktree afterwards. */
export async function attemptItem(context: TaskContext, original: Item): Promise<Attempt> {
  const { project, run, agent, classifyFile } = context
  const { store } = project
  if (original.edit?.problem) return createAttempt('failed', original.edit.problem)
  const builtIn = await tryBuiltInEdit(context, original)
  if (builtIn?.outcome === 'done') return builtIn
  if (agent.unavailableReason)
    return createAttempt(
      'failed',
      ['This needs an agent.', builtIn?.summary, agent.unavailableReason].filter(Boolean).join(' '),
    )

  const locate = createLocator(store, run.worktree, async (path) => {
    const content = (await readContents(run.worktree, run.base, [path])).get(path)
    return content ? plainText(content) : undefined
  })
  const located = original.annotation && (await locate(original.annotation))
  // A missing file is fine for a follow-up, which may name a file that it is meant to create.
  if (located?.gone.length && !isFollowUp(located.annotation))
    return missingFileReply(run, located.gone)

  const item = located ? annotationItem(located.annotation) : original
  const originalFiles = original.annotation ? filesOf(original.annotation) : [original.edit.path]
  const sources = { store, run, classifyFile, locate }
  const promptContext = await readPromptContext(sources, item, originalFiles)
  const picture = item.annotation?.picture
  const hasPicture = picture && (await copyPictureToWorktree(project, run, picture))
  const task = buildTask(item, { ...promptContext, editorsReason: builtIn?.summary })
  if (hasPicture) task.picture = picture

  const places = [...promptContext.documents, ...(item.annotation ? placesIn(item.annotation) : [])]
  const paths = [...places, ...promptContext.excerpts].map(({ path }) => path)
  const call = async (each: Task): Promise<Attempt> =>
    toAttempt(context, item, each, await callAgentInWorktree(context, each, paths))
  const { annotation } = item
  return annotation && task.role === 'code' && context.prover
    ? withProof({ ...context, prover: context.prover }, annotation, task, call)
    : call(task)
}
