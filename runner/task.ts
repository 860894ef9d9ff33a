import type { Annotation } from '../model/annotation.ts'
import { messageOf, PinloopError } from '../model/error.ts'
import type { Run, RunItem } from '../model/run.ts'
import type { Result } from '../model/task.ts'
import { printable } from '../model/printing.ts'
import { oneLine, shorten } from '../model/text.ts'
import { AgentUnavailableError, type Agent, type Workplace } from './agents/agent.ts'
import { taskFor } from './prompt.ts'
import { commitWorktree, lastTaskCommit, resetWorktree } from './worktrees/worktree.ts'

const SUBJECT_LENGTH = 72
const SUMMARY_LENGTH = 8000

export type Attempt = {
  item: RunItem
  /** Set where no further task can succeed either. */
  fatal: boolean
}

function summarize({ outcome, summary, followUps = [] }: Result): string {
  const rest = followUps.map(({ note, file }) => `- ${oneLine(note)}${file ? ` (${file})` : ''}`)
  const parts = [summary.trim() || `The agent answered "${outcome}".`]
  if (rest.length > 0) parts.push(`Still to do:\n${rest.join('\n')}`)
  return shorten(parts.join('\n\n'), SUMMARY_LENGTH)
}

function commitMessage({ id, note }: Annotation, summary: string): string {
  const subject = shorten(oneLine(note), SUBJECT_LENGTH)
  return printable(`${subject}\n\n${summary}\n\nPinloop-Annotation: ${id}`)
}

async function callAgent(
  run: Run,
  agent: Agent,
  annotation: Annotation,
  workplace: Workplace,
): Promise<RunItem> {
  const task = taskFor(annotation)
  const result = await agent.perform(task, workplace)
  const summary = summarize(result)
  const item = { id: annotation.id, outcome: result.outcome, summary, commit: null, proof: null }
  if (result.outcome !== 'done') return item
  if (task.role === 'general') return { ...item, outcome: 'acknowledged' }

  const parent = lastTaskCommit(run)
  const commit = await commitWorktree(run, parent, commitMessage(annotation, summary))
  if (commit !== parent) return { ...item, commit }
  throw new PinloopError(
    'failed',
    `The agent said it was done, but changed nothing. It said: ${summary}`,
  )
}

/** One call of the agent. Its change becomes one commit, and anything short of done is dropped. */
export async function attemptTask(
  run: Run,
  agent: Agent,
  annotation: Annotation,
  workplace: Workplace,
): Promise<Attempt> {
  const attempt = await callAgent(run, agent, annotation, workplace).then(
    (item): Attempt => ({ item, fatal: false }),
    (error: unknown): Attempt => ({
      item: {
        id: annotation.id,
        outcome: 'failed',
        summary: messageOf(error),
        commit: null,
        proof: null,
      },
      fatal: error instanceof AgentUnavailableError,
    }),
  )
  await resetWorktree(run, attempt.item.commit ?? lastTaskCommit(run))
  return attempt
}
