import type { Config } from '../../model/config/config.ts'
import type { Item } from '../../model/runs/item.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import type { Agent } from '../agents/agent.ts'
import type { EditContext } from '../edits/baselines.ts'
import type { Prover } from '../proof/prover.ts'
import type { Attempt } from '../tasks/attempt.ts'

export type RunProgressEvent =
  | { type: 'run-started'; run: Run }
  | { type: 'task-started'; item: Item }
  | { type: 'activity'; activity: string }
  | { type: 'task-ended'; item: Item; attempt: Attempt }

/** Everything that one pass of the feedback loop needs for one run. */
export type RunContext = {
  project: Project
  config: Config
  editContext: EditContext
  agent: Agent
  prover: Prover | null
  name: string
  signal: AbortSignal
  onProgress: (progress: RunProgressEvent) => void
  /** The items that were pending when the run started, read before it took its snapshot of the checkout. */
  firstItems: Item[]
  /** If true, a started run takes up only items that already belong to it, as when several runs try alternatives. */
  ownOnly: boolean
  tried: Set<string>
}
