import { BUILT_IN_AGENTS, type BuiltInName } from '../../../model/config/agent.ts'
import { findProgram } from '../../../project/system/find-program.ts'
import type { AgentIdentity, DriverFactory } from '../agent.ts'

type SupportedAgent = Required<AgentIdentity> & {
  npmPackage: string
  /** False if the agent never reports a task's cost in dollars. */
  reportsCost: boolean
  load: () => Promise<DriverFactory>
}

/** The coding agents that Pinloop supports by name. Each key is also the name of the agent's executable. */
export const SUPPORTED_AGENTS: Record<BuiltInName, SupportedAgent> = {
  claude: {
    title: 'Claude Code',
    login: 'claude auth login',
    npmPackage: '@anthropic-ai/claude-code',
    reportsCost: true,
    load: async () => (await import('./claude-code.ts')).claudeCodeDriver,
  },
  codex: {
    title: 'Codex',
    login: 'codex login',
    npmPackage: '@openai/codex',
    reportsCost: false,
    load: async () => (await import('./codex.ts')).codexDriver,
  },
  gemini: {
    title: 'Gemini CLI',
    login: 'gemini',
    npmPackage: '@google/gemini-cli',
    reportsCost: false,
    load: async () => (await import('./gemini-and-opencode.ts')).geminiDriver,
  },
  opencode: {
    title: 'OpenCode',
    login: 'opencode auth login',
    npmPackage: 'opencode-ai',
    reportsCost: true,
    load: async () => (await import('./gemini-and-opencode.ts')).openCodeDriver,
  },
}

export const installedAgents = (root: string): BuiltInName[] =>
  BUILT_IN_AGENTS.filter((name) => findProgram(name, root))
