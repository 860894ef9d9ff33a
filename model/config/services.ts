import * as z from 'zod'
import { commandSchema } from './command.ts'

const nameSchema = z
  .string()
  .regex(/^[a-z]([a-z\d-]*[a-z\d])?$/, 'must be lower-case letters, digits and "-"')

const definitionSchema = z
  .strictObject({
    command: commandSchema.describe('A server. It listens on the port in PORT.'),
    step: commandSchema.describe('A command that runs once, and must succeed.'),
    url: z.url().describe('A service that runs elsewhere.'),
    cwd: z.string().describe('From the git root.'),
    env: z
      .record(z.string(), z.string())
      .describe(
        'A value may hold {{port}}, {{run}}, {{api.url}}, {{api.address}}, {{api.port}} or {{seed.output}}.',
      ),
    dependsOn: z.array(z.string()),
    health: z
      .union(
        [z.literal('tcp'), z.strictObject({ http: z.string().startsWith('/') })],
        'expected "tcp", or an object such as { "http": "/health" }',
      )
      .describe('It is ready once its port is open, or once this path answers with success.'),
    address: z
      .string()
      .describe('How other services reach it, such as postgres://127.0.0.1:{{port}}/app.'),
    timeoutSeconds: z
      .number()
      .positive()
      .max(86_400)
      .describe('How long it may take to get ready.'),
  })
  .partial()

const hasOneKind = ({ command, step, url }: ServiceDefinition): boolean =>
  [command, step, url].filter(Boolean).length <= 1
const ONE_KIND = 'takes only one of "command", "step" and "url"'

const serviceSchema = definitionSchema
  .extend({
    variants: z
      .record(z.string(), definitionSchema.refine(hasOneKind, ONE_KIND))
      .default({})
      .describe('Other ways to have this service, such as { "staging": { "url": "https://…" } }.'),
  })
  .refine(hasOneKind, ONE_KIND)

export const servicesSchema = z
  .record(nameSchema, serviceSchema)
  .default({})
  .describe("What the app needs to run. One with no command, step or url is the project's Vite.")

export const presetsSchema = z
  .record(z.string(), z.record(z.string(), z.string()))
  .default({})
  .describe('Named choices of a variant for each service.')

export const previewSchema = z.strictObject({
  app: z.string().optional().describe('The service that has the pages.'),
  preset: z.string().optional().describe('The preset to use where none is named.'),
  hostname: z
    .string()
    .regex(
      /^(?=.*{{service}})(?=.*{{run}})([a-z\d.-]|{{(service|run|project)}})+\.localhost$/,
      'must hold {{service}} and {{run}}, and end in .localhost',
    )
    .default('{{service}}.{{run}}.{{project}}.localhost'),
  addresses: z
    .enum(['auto', 'names', 'ports'])
    .default('auto')
    .describe(
      'Names under .localhost, or plain loopback ports. By default names, where this system resolves them.',
    ),
  port: z.int().min(1).max(65_535).optional().describe("The proxy's port."),
  https: z.boolean().default(false),
  idleMinutes: z
    .number()
    .positive()
    .default(30)
    .describe('A preview that nobody has open stops after this long.'),
})

export type ServiceDefinition = z.output<typeof definitionSchema>
