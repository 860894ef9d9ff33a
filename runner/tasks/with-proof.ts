import type { Annotation } from '../../model/annotations/annotation.ts'
import { messageOf } from '../../model/error.ts'
import type { ChangeGesture } from '../../model/annotations/gesture.ts'
import { fenced } from '../../model/annotations/markdown.ts'
import type { Proof } from '../../model/proof/proof.ts'
import { formatFailureEvidence } from '../../model/proof/format-proof.ts'
import type { Task } from '../../model/runs/task.ts'
import { AgentUnavailableError } from '../agents/agent.ts'
import type { Prover } from '../proof/prover.ts'
import { createAttempt, type Attempt, type TaskContext } from './attempt.ts'

function buildRetryTask(task: Task, proof: Proof): Task {
  const more = [
    '## Your first try broke something',
    'Its changes are in the files. Mend what the output below shows, and still do what the note asks. If it stays broken, the change is dropped.',
    fenced(formatFailureEvidence(proof)),
  ]
  return { ...task, prompt: [task.prompt, ...more].join('\n\n') }
}

function droppedAttempt(proof: Proof, more = ''): Attempt {
  const summary = `The change was dropped. ${formatFailureEvidence(proof)}${more && `\n\n${more}`}`
  return { ...createAttempt('failed', summary), proof }
}

type TaskContextWithProver = TaskContext & { prover: Prover }

/** Collects proof for an attempt's commit. With a `gesture`, the page must show exactly the requested change. */
export async function addProof(
  { run, prover, environment: { onActivity } }: TaskContextWithProver,
  annotation: Annotation,
  attempt: Attempt,
  gesture?: ChangeGesture,
): Promise<Attempt> {
  const { commit, summary } = attempt
  if (!commit) return attempt
  const backups: string[] = []
  const onBackup = (path: string): void => void backups.push(path)
  const proof = await prover.prove({ run, annotation, commit, gesture, onActivity, onBackup })
  const remark = `What was written in the worktree during the proof is kept in ${backups.join(', ')}.`
  return { ...attempt, proof, summary: backups.length > 0 ? `${summary}\n\n${remark}` : summary }
}

/** Calls the agent and collects proof. If the verdict is `broken`, the agent gets one more try, with the evidence. */
export async function withProof(
  context: TaskContextWithProver,
  annotation: Annotation,
  task: Task,
  call: (task: Task) => Promise<Attempt>,
): Promise<Attempt> {
  const { prover, environment } = context
  const prove = (attempt: Attempt): Promise<Attempt> => addProof(context, annotation, attempt)
  prover.warmUp(annotation)
  const first = await prove(await call(task))
  if (first.proof?.verdict !== 'broken') return first

  environment.onActivity('Trying once more')
  const second = await call(buildRetryTask(task, first.proof)).then(prove, (error: unknown) => {
    if (error instanceof AgentUnavailableError || environment.signal.aborted) throw error
    return createAttempt('failed', messageOf(error))
  })
  if (second.proof) return second.proof.verdict === 'broken' ? droppedAttempt(second.proof) : second
  return second.outcome === 'failed'
    ? droppedAttempt(first.proof, `The second try failed too. ${second.summary}`)
    : { ...second, proof: first.proof }
}
