import type { Annotation } from '../../model/annotation.ts'
import { messageOf } from '../../model/error.ts'
import type { ChangeGesture } from '../../model/gesture.ts'
import { fenced } from '../../model/markdown.ts'
import type { Proof } from '../../model/proof/proof.ts'
import { evidenceOf } from '../../model/proof/words.ts'
import type { Task } from '../../model/task.ts'
import { AgentUnavailableError } from '../agents/agent.ts'
import type { Prover } from '../proof/prover.ts'
import { ownAnswer, type Attempt, type Bench } from './attempt.ts'

function secondTry(task: Task, proof: Proof): Task {
  const more = [
    '## Your first try broke something',
    'Its changes are in the files. Mend what the output below shows, and still do what the note asks. If it stays broken, the change is dropped.',
    fenced(evidenceOf(proof)),
  ]
  return { ...task, prompt: [task.prompt, ...more].join('\n\n') }
}

function dropped(proof: Proof, more = ''): Attempt {
  return {
    ...ownAnswer('failed', `The change was dropped. ${evidenceOf(proof)}${more && `\n\n${more}`}`),
    proof,
  }
}

type ProvingBench = Bench & { prover: Prover }

/** Collects proof for an attempt's commit. With a `gesture`, the page must show exactly the requested change. */
export async function proven(
  { run, prover, workplace: { onActivity } }: ProvingBench,
  annotation: Annotation,
  attempt: Attempt,
  gesture?: ChangeGesture,
): Promise<Attempt> {
  const { commit, summary } = attempt
  if (!commit) return attempt
  const kept: string[] = []
  const onKept = (path: string): void => void kept.push(path)
  const proof = await prover.prove({ run, annotation, commit, gesture, onActivity, onKept })
  const remark = `What was written in the worktree during the proof is kept in ${kept.join(', ')}.`
  return { ...attempt, proof, summary: kept.length > 0 ? `${summary}\n\n${remark}` : summary }
}

/** Calls the agent and collects proof. If the verdict is `broken`, the agent gets one more try, with the evidence. */
export async function withProof(
  bench: ProvingBench,
  annotation: Annotation,
  task: Task,
  call: (task: Task) => Promise<Attempt>,
): Promise<Attempt> {
  const { prover, workplace } = bench
  const prove = (attempt: Attempt): Promise<Attempt> => proven(bench, annotation, attempt)
  prover.warmUp(annotation)
  const first = await prove(await call(task))
  if (first.proof?.verdict !== 'broken') return first

  workplace.onActivity('Trying once more')
  const second = await call(secondTry(task, first.proof)).then(prove, (error: unknown) => {
    if (error instanceof AgentUnavailableError || workplace.signal.aborted) throw error
    return ownAnswer('failed', messageOf(error))
  })
  if (second.proof) return second.proof.verdict === 'broken' ? dropped(second.proof) : second
  return second.outcome === 'failed'
    ? dropped(first.proof, `The second try failed too. ${second.summary}`)
    : { ...second, proof: first.proof }
}
