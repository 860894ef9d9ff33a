import * as z from 'zod'
import { commandSchema } from './command.ts'

const checkSchema = z.strictObject({
  command: commandSchema,
  name: z.string().min(1).optional(),
  cwd: z.string().optional().describe('From the git root.'),
  timeoutSeconds: z.number().positive().max(86_400).optional(),
})

export const checksSchema = z
  .array(
    z.union(
      [commandSchema, checkSchema],
      'expected a command, or an object such as { "name": "types", "command": "tsc" }',
    ),
    'expected a list such as ["npm run lint", "npm test"]',
  )
  .default([])
  .describe('Commands that must not newly fail after a change to code.')

export const proofSchema = z.strictObject({
  browser: z
    .union([z.string().min(1), z.literal(false)], 'expected the path of a program, or false')
    .optional()
    .describe('Chrome, Edge or Chromium, where it is not found. False looks at no page.'),
  storageState: z
    .string()
    .optional()
    .describe("A saved login in Playwright's form, from the git root."),
  setup: z
    .string()
    .optional()
    .describe('A module whose default export signs in, given { page, url }.'),
  allowRequests: z
    .union(
      [z.boolean(), z.array(z.string().min(1))],
      'expected true, or a list such as ["POST /graphql"]',
    )
    .default([])
    .describe('Requests that may be sent though they could change data.'),
})

export type Check = z.output<typeof checkSchema>
