import type { Annotation } from '../../../model/annotations/annotation.ts'
import {
  BUILT_IN_AGENTS,
  kindOf,
  settingsFor,
  type AgentConfig,
  type AgentSettings,
} from '../../../model/config/agent.ts'
import { PinloopError } from '../../../model/error.ts'
import { isChangeGesture } from '../../../model/annotations/gesture-title.ts'
import type { Role } from '../../../model/runs/task.ts'
import { findProgram } from '../../../project/system/find-program.ts'
import { AgentUnavailableError, type Agent, type AgentDriver } from '../agent.ts'
import { SUPPORTED_AGENTS, installedAgents } from './supported-agents.ts'
import { commandDriver } from './custom-command.ts'
import { withLimits } from '../limits.ts'

const KINDS = [...BUILT_IN_AGENTS, 'acp', 'command'] as const

async function createSupportedAgent(settings: AgentSettings, root: string): Promise<Agent> {
  const name = settings.name ?? (settings.executable ? 'claude' : installedAgents(root)[0])
  if (!name) {
    throw new AgentUnavailableError(
      'No coding agent was found. Install Claude Code (npm install -g @anthropic-ai/claude-code), Codex, Gemini CLI or OpenCode, or set "agent.command" in pinloop.config.json. Collect, Edit text, Style, Move and Remove work without one.',
    )
  }
  const supported = SUPPORTED_AGENTS[name]
  const { title, npmPackage, reportsCost } = supported
  const executable = findProgram(settings.executable ?? name, root)
  if (!executable) {
    throw new AgentUnavailableError(
      settings.executable
        ? `There is no program "${settings.executable}". Check "agent.executable" in pinloop.config.json.`
        : `${title} is not on PATH. Install it with: npm install -g ${npmPackage}`,
    )
  }
  if (settings.maxDollars && !reportsCost && !settings.maxTokens) {
    throw new AgentUnavailableError(
      `${title} does not report a task's cost, so "agent.maxDollars" cannot be enforced. Set "agent.maxTokens" in pinloop.config.json.`,
    )
  }
  const effective = reportsCost ? settings : { ...settings, maxDollars: undefined }
  const createDriver = await supported.load()
  return withLimits(title, createDriver(executable, effective, supported), effective)
}

/** Picks an agent: the one named, else the one set for this kind of task, else the default or the first installed. */
export async function agentForRole(
  config: AgentConfig,
  root: string,
  role: Role,
  name?: string,
): Promise<Agent> {
  const chosen = KINDS.find((it) => it === name)
  if (name !== undefined && !chosen)
    throw new PinloopError('invalid', `There is no agent "${name}". Choose ${KINDS.join(', ')}.`)
  const settings = settingsFor(config, role, chosen)
  if (chosen && chosen !== kindOf(settings))
    throw new AgentUnavailableError(`Set "agent.${chosen}" in pinloop.config.json to use it.`)
  const { command, acp, model } = settings
  const custom = (driver: AgentDriver): Agent => ({
    ...withLimits('Agent', driver, settings),
    isUnconfined: true,
  })
  if (command) return custom(commandDriver(command, settings))
  if (!acp) return createSupportedAgent(settings, root)
  const { acpDriver } = await import('../acp/driver.ts')
  return custom(acpDriver({ title: 'The agent' }, () => ({ command: acp, model })))
}

/** Returns an agent that passes each task to the agent for its role. Throws at once if any role's agent is missing. */
export async function chooseAgent(
  config: AgentConfig,
  root: string,
  name?: string,
): Promise<Agent> {
  const code = await agentForRole(config, root, 'code', name)
  const others = new Map<Role, Agent>()
  for (const role of ['feature-editor', 'general'] as const)
    others.set(role, await agentForRole(config, root, role, name))
  const forRole = (role: Role): Agent => others.get(role) ?? code
  return {
    name: code.name,
    isUnconfined: [code, ...others.values()].some((agent) => agent.isUnconfined),
    nameFor: (role) => forRole(role).name,
    perform: (task, environment) => forRole(task.role).perform(task, environment),
  }
}

/**
 * Chooses the coding agent. If it is missing but some annotation has a gesture, returns a placeholder instead of
 * throwing, because the built-in editor may be able to apply the gesture without an agent.
 */
export function chooseOptionalAgent(
  config: AgentConfig,
  root: string,
  name: string | undefined,
  annotations: (Annotation | undefined)[],
): Promise<Agent> {
  return chooseAgent(config, root, name).catch((error: unknown): Agent => {
    const hasGestures = annotations.some((it) => it && isChangeGesture(it.gesture))
    if (!(error instanceof AgentUnavailableError) || !hasGestures) throw error
    const perform = (): Promise<never> => Promise.reject(error)
    return { name: 'Pinloop', unavailableReason: error.message, perform }
  })
}
