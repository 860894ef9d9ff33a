import type { Config } from '../../model/config.ts'
import type { Item } from '../../model/item.ts'
import type { Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import type { Agent } from '../agents/agent.ts'
import type { Books } from '../edits/ledger.ts'
import type { Prover } from '../proof/prover.ts'
import type { Attempt } from '../tasks/attempt.ts'

export type Progress =
  | { type: 'run-started'; run: Run }
  | { type: 'task-started'; item: Item }
  | { type: 'activity'; activity: string }
  | { type: 'task-ended'; item: Item; attempt: Attempt }

/** One call of `run`, for one run. */
export type Shift = {
  project: Project
  config: Config
  books: Books
  agent: Agent
  prover: Prover | null
  name: string
  signal: AbortSignal
  onProgress: (progress: Progress) => void
  /** What the first read gives. It was read before the run's snapshot was taken. */
  first: Item[]
  /** True keeps later reads to the run's own items, as for a variant. */
  ownOnly: boolean
  tried: Set<string>
}
