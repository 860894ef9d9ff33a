import type { ClassifyFile } from '../../model/annotations/classify-artifact.ts'
import type { Item } from '../../model/runs/item.ts'
import { printable } from '../../model/printing.ts'
import type { Proof } from '../../model/proof/proof.ts'
import type { Outcome, Run, RunItem } from '../../model/runs/run.ts'
import type { Result } from '../../model/runs/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import type { Project } from '../../project/project.ts'
import type { Agent, TaskEnvironment } from '../agents/agent.ts'
import type { Prover } from '../proof/prover.ts'

export type TaskContext = {
  project: Project
  run: Run
  agent: Agent
  classifyFile: ClassifyFile
  environment: TaskEnvironment
  /** Null if the run skips proof. */
  prover: Prover | null
  /** Adds a sentence to the task's reply, however the task ends. */
  onRemark: (remark: string) => void
}

export type Attempt = {
  outcome: Outcome
  summary: string
  commit: string | null
  followUps: NonNullable<Result['followUps']>
  proof: Proof | null
  /** `pinloop` if the built-in editor made the change. Omitted for an agent's work. */
  by?: RunItem['by']
  /** The author name on the reply: the agent's name, or "Pinloop". */
  speaker: string
}

export function createAttempt(outcome: Outcome, summary: string): Attempt {
  return { outcome, summary, commit: null, followUps: [], proof: null, speaker: 'Pinloop' }
}

const SUBJECT_LENGTH = 72

export const commitSubject = (title: string): string => shorten(oneLine(title), SUBJECT_LENGTH)

export function commitMessage({ id, title, edit }: Item, summary: string): string {
  const trailer = edit ? `Pinloop-Edit: ${oneLine(edit.path)}` : `Pinloop-Annotation: ${id}`
  return printable(`${commitSubject(title)}\n\n${summary}\n\n${trailer}`)
}
