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

/** Everything that one pass of the feedback loop needs for one run. */
export type Shift = {
  project: Project
  config: Config
  books: Books
  agent: Agent
  prover: Prover | null
  name: string
  signal: AbortSignal
  onProgress: (progress: Progress) => void
  /** The items of the loop's first read, which were read before the run's snapshot was taken. */
  first: Item[]
  /** If true, later reads return only items that already belong to this run, as a variant needs. */
  ownOnly: boolean
  tried: Set<string>
}
