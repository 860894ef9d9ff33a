import type { ClassifyFile } from '../../model/classify.ts'
import type { Proof } from '../../model/proof/proof.ts'
import type { Outcome, Run } from '../../model/run.ts'
import type { Result } from '../../model/task.ts'
import type { Project } from '../../server/project/project.ts'
import type { Agent, Workplace } from '../agents/agent.ts'
import type { Prover } from '../proof/prover.ts'

export type Bench = {
  project: Project
  run: Run
  agent: Agent
  classifyFile: ClassifyFile
  workplace: Workplace
  /** Null where the run skips proof. */
  prover: Prover | null
}

export type Attempt = {
  outcome: Outcome
  summary: string
  commit: string | null
  followUps: NonNullable<Result['followUps']>
  proof: Proof | null
  /** The agent that answers, or Pinloop itself. */
  speaker: string
}

export function ownAnswer(outcome: Outcome, summary: string): Attempt {
  return { outcome, summary, commit: null, followUps: [], proof: null, speaker: 'Pinloop' }
}
