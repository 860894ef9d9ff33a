import { PinloopError } from '../../model/error.ts'
import { resultSchema, type Result, type Task, type Usage } from '../../model/task.ts'
import { describeProblem } from '../../model/validate.ts'

export type Workplace = {
  worktree: string
  /** Takes what the agent says and does. */
  logFile: string
  signal: AbortSignal
  /** Told what the agent is doing, in a few words. */
  onActivity: (activity: string) => void
  onUsage: (usage: Usage) => void
}

export type Agent = {
  name: string
  /** Throws where the agent gave no result. What it changed is read from git afterwards. */
  perform(task: Task, workplace: Workplace): Promise<Result>
}

/** A failure that every further task would meet too, such as a missing login. It stops the run. */
export class AgentUnavailableError extends PinloopError {
  constructor(message: string) {
    super('not-ready', message)
  }
}

export function parseJsonLine(line: string): unknown {
  try {
    return JSON.parse(line)
  } catch {
    return undefined
  }
}

export function toResult(answer: unknown): Result {
  const parsed = resultSchema.safeParse(answer)
  if (parsed.success) return parsed.data
  throw new PinloopError(
    'failed',
    `The agent's answer is not a result (${describeProblem(parsed.error)}).`,
  )
}
