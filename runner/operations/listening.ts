import * as z from 'zod'
import { heardSchema } from '../../model/outputs/feedback.ts'
import { defineOperation } from '../../server/operations/operation.ts'

export const listen = defineOperation({
  route: 'GET /listen',
  summary: 'Wait until a person acts, and give that event with its thread. Null on time-out.',
  scope: 'owner',
  input: z.object({
    after: z.coerce.number('must be the seq of an event').int().nonnegative().optional(),
    timeout: z.coerce.number('must be a number of seconds').nonnegative().max(86_400).optional(),
  }),
  output: heardSchema.nullable(),
  perform: async ({ project, signal }, request) =>
    (await import('../listening/listen.ts')).listen(project, request, signal),
})
