import { resolve } from 'node:path'
import which from 'which'
import type { AgentConfig } from '../../model/config.ts'
import { PinloopError } from '../../model/error.ts'
import { AgentUnavailableError, type Agent } from './agent.ts'
import { claudeCodeAgent } from './claude-code.ts'
import { commandAgent } from './command.ts'

async function findClaudeCode(config: AgentConfig, root: string): Promise<Agent> {
  const wanted = config.executable ?? 'claude'
  const found = await which(/[\\/]/.test(wanted) ? resolve(root, wanted) : wanted, {
    nothrow: true,
  })
  if (found) return claudeCodeAgent(resolve(found), config)
  throw new AgentUnavailableError(
    config.executable
      ? `There is no program "${wanted}". Check "agent.executable" in pinloop.config.json.`
      : 'No coding agent was found. Install Claude Code (npm install -g @anthropic-ai/claude-code), or set "agent.command" in pinloop.config.json. Collect works without one.',
  )
}

/** The agent that was asked for by name, else the configured one, else the installed one. */
export async function chooseAgent(
  config: AgentConfig,
  root: string,
  name?: string,
): Promise<Agent> {
  const chosen = name ?? (config.command ? 'command' : 'claude')
  if (chosen === 'claude') return findClaudeCode(config, root)
  if (chosen !== 'command') {
    throw new PinloopError('invalid', `There is no agent "${chosen}". Choose claude or command.`)
  }
  if (config.command) return commandAgent(config.command, config.timeoutSeconds)
  throw new AgentUnavailableError(
    'Set "agent.command" in pinloop.config.json to use a command as the agent.',
  )
}
