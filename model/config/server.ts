import * as z from 'zod'
import { TRIAGE } from '../team/delivery.ts'
import { projectNameSchema } from '../team/token.ts'

const urlSchema = z.url({
  protocol: /^https?$/,
  error: 'must be an address such as https://feedback.example.com',
})
const secret = (about: string) => z.string().min(1).describe(`${about} "$NAME" reads a variable.`)

const shared = {
  name: z.string().min(1).max(60).optional().describe('Tells two of one type apart.'),
  when: z
    .enum(['reported', 'approved', 'asked'])
    .default('reported')
    .describe('When a report is sent there.'),
}

const destinationSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('github'),
    repository: z.string().regex(/^[\w.-]+\/[\w.-]+$/, 'must be owner/name'),
    token: secret('A token that may write issues.'),
    api: urlSchema.default('https://api.github.com'),
    ...shared,
  }),
  z.strictObject({
    type: z.literal('linear'),
    team: z.string().min(1).describe("The team's key, such as ENG."),
    token: secret('An API key.'),
    api: urlSchema.default('https://api.linear.app/graphql'),
    ...shared,
  }),
  z.strictObject({
    type: z.literal('slack'),
    url: secret("An incoming webhook's address."),
    ...shared,
  }),
  z.strictObject({
    type: z.literal('webhook'),
    url: secret('Where to post.'),
    secret: secret('Signs each request.'),
    ...shared,
  }),
])

export type Destination = z.output<typeof destinationSchema>

export const nameOfDestination = ({ name, type }: Destination): string => name ?? type

export const projectSettingsSchema = z.strictObject({
  reporterSecret: secret("With which the app's back end vouches for its users.").optional(),
  triage: z.boolean().default(false).describe('Has the agent give its opinion of each new report.'),
  triagePerDay: z.int().positive().default(200),
  settleSeconds: z
    .number()
    .min(0)
    .max(3600)
    .default(5)
    .describe('How long a report waits for its picture.'),
  destinations: z
    .array(destinationSchema)
    .default([])
    .refine(
      (all) => new Set([TRIAGE, ...all.map(nameOfDestination)]).size > all.length,
      'must each have a "name" of their own',
    ),
})

const bucketSchema = z.strictObject({
  s3: urlSchema.describe("The bucket's address."),
  region: z.string().default('us-east-1'),
  accessKeyId: secret('The key.').default('$AWS_ACCESS_KEY_ID'),
  secretAccessKey: secret('Its secret.').default('$AWS_SECRET_ACCESS_KEY'),
})

export const serverSchema = z.strictObject({
  url: urlSchema.optional().describe('The address at which people reach this server.'),
  trustProxy: z.int().nonnegative().default(0).describe('How many proxies stand in front of it.'),
  pictures: z
    .union(
      [z.enum(['disk', 'database']), bucketSchema],
      'must be "disk", "database" or { "s3": address }',
    )
    .optional(),
  projects: z.record(projectNameSchema, projectSettingsSchema).default({}),
})

export const remoteSchema = z.union(
  [
    urlSchema.transform((url) => ({ url, token: undefined })),
    z.strictObject({ url: urlSchema, token: secret('An owner token.').optional() }),
  ],
  'must be an address such as "https://feedback.example.com", or { "url": address, "token": "$NAME" }',
)

export type ServerSettings = z.output<typeof serverSchema>
export type ProjectSettings = z.output<typeof projectSettingsSchema>
export type Bucket = z.output<typeof bucketSchema>
export type Remote = z.output<typeof remoteSchema>
export type ServerSettingsInput = z.input<typeof serverSchema>
