import * as z from 'zod'
import { checksSchema, proofSchema } from './config/proof.ts'
import { presetsSchema, previewSchema, servicesSchema } from './config/services.ts'

export const CONFIG_FILE = 'pinloop.config.json'

const agentSchema = z
  .strictObject(
    {
      name: z.enum(['claude']).optional().describe('A built-in agent.'),
      command: z
        .array(z.string(), 'expected a list such as ["node", "my-agent.js"]')
        .refine(([program]) => Boolean(program), 'must start with the program to run')
        .optional()
        .describe('Any program as the agent: the program, then its arguments.'),
      executable: z
        .string()
        .min(1)
        .optional()
        .describe("The built-in agent's program, where it is not on PATH."),
      model: z.string().min(1).optional().describe("The built-in agent's model."),
      timeoutSeconds: z
        .number()
        .positive()
        .max(86_400)
        .default(600)
        .describe('The time limit of one task.'),
    },
    {
      error: ({ code }) =>
        code === 'invalid_type'
          ? 'expected an object such as { "name": "claude" } or { "command": ["node", "my-agent.js"] }'
          : undefined,
    },
  )
  .refine(({ name, command }) => !(name && command), 'takes "name" or "command", not both')

const globsSchema = (about: string) =>
  z
    .array(z.string().min(1), 'expected a list of globs such as ["docs/specs/*.md"]')
    .default([])
    .describe(about)

const artifactsSchema = z.strictObject({
  requirements: globsSchema('More files that are requirements.'),
  design: globsSchema('More files that are design.'),
  code: globsSchema('More files that are code.'),
  general: globsSchema('Files that are none of these.'),
})

const worktreeSchema = z.strictObject({
  copy: globsSchema('Ignored files and folders that the app needs, besides .env*.'),
})

export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  agent: agentSchema.prefault({}).describe('The agent that the runner calls.'),
  artifacts: artifactsSchema.prefault({}).describe('Globs from the git root, by artifact.'),
  worktree: worktreeSchema.prefault({}).describe("What a run's worktree gets."),
  services: servicesSchema,
  presets: presetsSchema,
  preview: previewSchema.prefault({}),
  checks: checksSchema,
  proof: proofSchema.prefault({}),
})

export type Config = z.output<typeof configSchema>
export type AgentConfig = Config['agent']
