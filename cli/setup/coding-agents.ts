import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { findProgram } from '../../project/system/find-program.ts'
import { jsonEntry, tomlEntry, type McpEntry } from './mcp-entries.ts'

export type CodingAgent = {
  title: string
  programs: string[]
  /** Files and folders whose presence shows that a project uses this agent. */
  markerFiles: string[]
  skills: string
  /** The agent's possible MCP config files. The first that exists is edited; if none does, the first is created. */
  files: [string, ...string[]]
  entry: (command: string[]) => McpEntry
}

const SHARED_SKILLS = '.agents/skills'
const mcpServers = ([command, ...args]: string[]): McpEntry =>
  jsonEntry('mcpServers', { command, args })

/** For each coding agent that `pinloop init` can set up: where it reads a project's skills and MCP servers. */
export const CODING_AGENTS: Record<string, CodingAgent> = {
  claude: {
    title: 'Claude Code',
    programs: ['claude'],
    markerFiles: ['.claude', 'CLAUDE.md', '.mcp.json'],
    skills: '.claude/skills',
    files: ['.mcp.json'],
    entry: mcpServers,
  },
  codex: {
    title: 'Codex',
    programs: ['codex'],
    markerFiles: ['.codex'],
    skills: SHARED_SKILLS,
    files: ['.codex/config.toml'],
    entry: tomlEntry,
  },
  cursor: {
    title: 'Cursor',
    programs: ['cursor', 'cursor-agent'],
    markerFiles: ['.cursor', '.cursorrules'],
    skills: SHARED_SKILLS,
    files: ['.cursor/mcp.json'],
    entry: mcpServers,
  },
  gemini: {
    title: 'Gemini CLI',
    programs: ['gemini'],
    markerFiles: ['.gemini', 'GEMINI.md'],
    skills: SHARED_SKILLS,
    files: ['.gemini/settings.json'],
    entry: mcpServers,
  },
  opencode: {
    title: 'OpenCode',
    programs: ['opencode'],
    markerFiles: ['.opencode', 'opencode.json', 'opencode.jsonc'],
    skills: SHARED_SKILLS,
    files: ['opencode.json', 'opencode.jsonc'],
    entry: (command) => jsonEntry('mcp', { type: 'local', command }),
  },
}

/** Finds the coding agents that are on `PATH` or have files in the project, without starting any. */
export function findCodingAgents(root: string): CodingAgent[] {
  return Object.values(CODING_AGENTS).filter(
    ({ programs, markerFiles }) =>
      programs.some((name) => findProgram(name, root)) ||
      markerFiles.some((path) => existsSync(join(root, path))),
  )
}
