import { resolve } from 'node:path'
import which from 'which'
import { BUILT_IN_AGENTS, type AgentSettings, type BuiltInName } from '../../model/config/agent.ts'
import type { Driver } from './agent.ts'
import type { Identity } from './refusal.ts'

type BuiltIn = Required<Identity> & {
  npmPackage: string
  /** False if the agent never reports a task's cost in dollars. */
  knowsDollars: boolean
  load: () => Promise<(executable: string, settings: AgentSettings, identity: Identity) => Driver>
}

/** The coding agents that Pinloop supports by name. Each key is also the name of the agent's executable. */
export const BUILT_IN: Record<BuiltInName, BuiltIn> = {
  claude: {
    title: 'Claude Code',
    login: 'claude auth login',
    npmPackage: '@anthropic-ai/claude-code',
    knowsDollars: true,
    load: async () => (await import('./claude-code.ts')).claudeCodeDriver,
  },
  codex: {
    title: 'Codex',
    login: 'codex login',
    npmPackage: '@openai/codex',
    knowsDollars: false,
    load: async () => (await import('./codex.ts')).codexDriver,
  },
  gemini: {
    title: 'Gemini CLI',
    login: 'gemini',
    npmPackage: '@google/gemini-cli',
    knowsDollars: false,
    load: async () => (await import('./acp/presets.ts')).geminiDriver,
  },
  opencode: {
    title: 'OpenCode',
    login: 'opencode auth login',
    npmPackage: 'opencode-ai',
    knowsDollars: true,
    load: async () => (await import('./acp/presets.ts')).openCodeDriver,
  },
}

/** Returns a program's absolute path. A bare name is looked up on `PATH`; a path is resolved from the project root. */
export function findProgram(wanted: string, root: string): string | undefined {
  const found = which.sync(/[\\/]/.test(wanted) ? resolve(root, wanted) : wanted, { nothrow: true })
  return found ? resolve(found) : undefined
}

export const installedAgents = (root: string): BuiltInName[] =>
  BUILT_IN_AGENTS.filter((name) => findProgram(name, root))
