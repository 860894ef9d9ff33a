import * as z from 'zod'
import { agentEventSchema } from '../../model/outputs/feedback.ts'
import { defineOperation } from './operation.ts'

export const listen = defineOperation({
  route: 'GET /listen',
  summary: 'Wait until a person acts, and give that event with its thread. Null on time-out.',
  scope: 'owner',
  input: z.object({
    after: z.coerce.number('must be the seq of an event').int().nonnegative().optional(),
    timeout: z.coerce.number('must be a number of seconds').nonnegative().max(86_400).optional(),
  }),
  output: agentEventSchema.nullable(),
  perform: async ({ project, signal }, request) =>
    (await import('../../runner/feedback/listen.ts')).listen(project, request, signal),
})
