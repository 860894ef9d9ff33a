import { PinloopError } from '../../model/error.ts'
import type { Result, Role, Task, Usage } from '../../model/runs/task.ts'
import type { AgentSettings } from '../../model/config/agent.ts'

export type TaskEnvironment = {
  worktree: string
  /** The file to which the agent's messages and tool calls are appended. */
  logFile: string
  signal: AbortSignal
  /** Names of environment variables to remove from the agent's environment. */
  hiddenVariables?: string[]
  /** Called with a short description of the agent's current step, such as `Edit src/App.tsx`. */
  onActivity: (activity: string) => void
  /** Called at the end of a task with the tokens and dollars that the agent reported for it. */
  onUsage: (usage: Usage) => void
}

export type Agent = {
  name: string
  /** Set if no coding agent is available: says why, and how to get one. The run then uses only the built-in editor. */
  unavailableReason?: string
  /** True for a custom command or ACP agent, which Pinloop cannot keep from writing outside the worktree. */
  isUnconfined?: boolean
  /** Returns the name of the agent that does a role's tasks, since the config can give each role a different agent. */
  nameFor?: (role: Role) => string
  /** Runs one task, and throws if the agent returns no result. The caller reads the changed files from git. */
  perform(task: Task, environment: TaskEnvironment): Promise<Result>
}

/** What the code that runs an agent's program gets for one task, including a temporary folder and a usage callback. */
export type DriverContext = Omit<TaskEnvironment, 'onUsage'> & {
  /** A temporary folder outside the worktree, deleted when the task ends. */
  tempFolder: string
  /** Called with the task's total usage so far. Exceeding a limit aborts the task unless `isFinal` is true. */
  onSpent: (total: Usage, isFinal: boolean) => void
}

/** Runs a task with one particular agent program. `withLimits` adds the time and spending limits. */
export type AgentDriver = (task: Task, context: DriverContext) => Promise<Result>

/** Creates the function that runs tasks with one of the coding agents that Pinloop supports by name. */
export type DriverFactory = (
  executable: string,
  settings: AgentSettings,
  identity: AgentIdentity,
) => AgentDriver

/** An agent's display name and its login command, for error messages. */
export type AgentIdentity = { title: string; login?: string }

/** An agent failure that would repeat for every later task, such as a missing login. It stops the whole run. */
export class AgentUnavailableError extends PinloopError {
  constructor(message: string) {
    super('not-ready', message)
  }
}
