import * as z from 'zod'
import { agentSchema } from './agent.ts'
import { checksSchema, proofSchema } from './proof.ts'
import { remoteSchema, serverSchema } from './server.ts'
import { presetsSchema, previewSchema, servicesSchema } from './services.ts'
import { transcriberSchema } from './transcriber.ts'

export const CONFIG_FILE = 'pinloop.config.json'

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
  packages: z
    .enum(['link', 'copy'])
    .default('link')
    .describe('Whether a worktree links to the installed packages, or has copies of them.'),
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
  transcriber: transcriberSchema
    .optional()
    .describe('Turns speech into text. There is none unless it is named.'),
  remote: remoteSchema
    .optional()
    .describe("The team's server, whose feedback this checkout works on."),
  server: serverSchema.prefault({}).describe('For pinloop serve.'),
})

export type Config = z.output<typeof configSchema>
