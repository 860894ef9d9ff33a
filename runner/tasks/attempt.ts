import type { ClassifyFile } from '../../model/classify.ts'
import type { Item } from '../../model/item.ts'
import { printable } from '../../model/printing.ts'
import type { Proof } from '../../model/proof/proof.ts'
import type { Outcome, Run, RunItem } from '../../model/run.ts'
import type { Result } from '../../model/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import type { Project } from '../../server/project/project.ts'
import type { Agent, Workplace } from '../agents/agent.ts'
import type { Prover } from '../proof/prover.ts'

export type Bench = {
  project: Project
  run: Run
  agent: Agent
  classifyFile: ClassifyFile
  workplace: Workplace
  /** Null if the run skips proof. */
  prover: Prover | null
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

export function ownAnswer(outcome: Outcome, summary: string): Attempt {
  return { outcome, summary, commit: null, followUps: [], proof: null, speaker: 'Pinloop' }
}

const SUBJECT_LENGTH = 72

export function commitMessage({ id, title, edit }: Item, summary: string): string {
  const trailer = edit ? `Pinloop-Edit: ${oneLine(edit.path)}` : `Pinloop-Annotation: ${id}`
  return printable(`${shorten(oneLine(title), SUBJECT_LENGTH)}\n\n${summary}\n\n${trailer}`)
}
