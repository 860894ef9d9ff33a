import * as z from 'zod'
import { ROLES, type Role } from '../runs/task.ts'

/** The agents with built-in support. If none is configured, the first of these that is installed is used. */
export const BUILT_IN_AGENTS = ['claude', 'codex', 'gemini', 'opencode'] as const
export type BuiltInName = (typeof BUILT_IN_AGENTS)[number]

const programSchema = (example: string) =>
  z
    .array(z.string(), `expected a list such as ${example}`)
    .refine(([program]) => Boolean(program), 'must start with the program to run')

const secondsSchema = z.number().positive().max(86_400).describe('The time limit of one task.')

const settings = {
  name: z.enum(BUILT_IN_AGENTS).optional().describe('A built-in agent.'),
  command: programSchema('["node", "my-agent.js"]')
    .optional()
    .describe('Any program as the agent: the program, then its arguments.'),
  acp: programSchema('["my-agent", "--acp"]')
    .optional()
    .describe('Any program that speaks the Agent Client Protocol.'),
  executable: z
    .string()
    .min(1)
    .optional()
    .describe("The built-in agent's program, where it is not on PATH."),
  model: z.string().min(1).optional().describe("The agent's model."),
  timeoutSeconds: secondsSchema.optional(),
  maxDollars: z.number().positive().optional().describe('What one task may cost.'),
  maxTokens: z.int().positive().optional().describe('How many tokens one task may use.'),
}

const params = {
  error: ({ code }: { code: string }) =>
    code === 'invalid_type'
      ? 'expected an object such as { "name": "claude" } or { "command": ["node", "my-agent.js"] }'
      : undefined,
}

type AgentKind = Pick<z.output<z.ZodObject<typeof settings>>, 'name' | 'command' | 'acp'>

const hasOneKind = ({ name, command, acp }: AgentKind): boolean =>
  [name, command, acp].filter(Boolean).length < 2
const ONE_KIND = 'takes only one of "name", "command" and "acp"'

const roleSchema = z.strictObject(settings, params).refine(hasOneKind, ONE_KIND)

export const agentSchema = z
  .strictObject(
    {
      ...settings,
      timeoutSeconds: secondsSchema.default(600),
      roles: z
        .partialRecord(z.enum(ROLES), roleSchema)
        .default({})
        .describe('What is different for one kind of task.'),
    },
    params,
  )
  .refine(hasOneKind, ONE_KIND)

export type AgentConfig = z.output<typeof agentSchema>
export type AgentConfigInput = z.input<typeof agentSchema>
export type AgentSettings = Omit<AgentConfig, 'roles'>

export const kindOf = ({ name, command, acp }: AgentKind): string | undefined =>
  name ?? (command ? 'command' : acp && 'acp')

/**
 * Merges overrides into agent settings. If they name a different agent, only the time and cost limits are inherited,
 * because `model` and `executable` are specific to one agent.
 */
function applyOverrides(base: AgentSettings, overrides: Partial<AgentSettings>): AgentSettings {
  const { name, command: _command, acp, model, executable, ...limits } = base
  const kind = kindOf(overrides)
  const isSameAgent = kind === (name ?? (acp ? 'acp' : 'claude'))
  return {
    ...(kind ? { ...limits, ...(isSameAgent && { model, executable }) } : base),
    ...overrides,
    timeoutSeconds: overrides.timeoutSeconds ?? base.timeoutSeconds,
  }
}

/** Returns the agent settings for one kind of task (`role`). `chosen` is a run's `--agent`, which applies to all. */
export function settingsFor(
  { roles, ...shared }: AgentConfig,
  role: Role,
  chosen?: BuiltInName | 'command' | 'acp',
): AgentSettings {
  const own = applyOverrides(shared, roles[role] ?? {})
  if (!chosen || chosen === kindOf(own)) return own
  const { timeoutSeconds, maxDollars, maxTokens } = own
  const limits = { timeoutSeconds, maxDollars, maxTokens }
  if (chosen === 'command' || chosen === 'acp') return { ...shared, ...limits }
  const base = kindOf(roles[role] ?? {}) ? { ...shared, ...limits } : own
  return applyOverrides(base, { name: chosen })
}
