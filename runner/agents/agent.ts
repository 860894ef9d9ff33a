import { PinloopError } from '../../model/error.ts'
import type { Result, Role, Task, Usage } from '../../model/task.ts'

export type Workplace = {
  worktree: string
  /** Takes what the agent says and does. */
  logFile: string
  signal: AbortSignal
  /** Variables that the agent must not get. */
  hidden?: string[]
  /** Told what the agent is doing, in a few words. */
  onActivity: (activity: string) => void
  /** Told what one call of the agent has used. */
  onUsage: (usage: Usage) => void
}

export type Agent = {
  name: string
  /** Where there is no agent: why, and how to get one. The run does what the built-in editor can. */
  absence?: string
  /** Where the roles have agents of their own. */
  nameFor?: (role: Role) => string
  /** Throws where the agent gave no result. What it changed is read from git afterwards. */
  perform(task: Task, workplace: Workplace): Promise<Result>
}

/** What a driver has for one task, besides the workplace. */
export type Call = Omit<Workplace, 'onUsage'> & {
  /** A folder of its own outside the worktree, which goes with the task. */
  scratch: string
  /** Told the task's total so far, whenever the agent reports one. `isFinal` once it has stopped spending. */
  onSpent: (total: Usage, isFinal: boolean) => void
}

/** Knows one kind of agent's program. The limits are held around it. */
export type Driver = (task: Task, call: Call) => Promise<Result>

/** A failure that every further task would meet too, such as a missing login. It stops the run. */
export class AgentUnavailableError extends PinloopError {
  constructor(message: string) {
    super('not-ready', message)
  }
}
