import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { defineOperation } from './operation.ts'

/** How long a browser page has to claim an agent's tool call, and then how long it has to answer. */
const CLAIM_MS = 5000
const ANSWER_MS = 30_000
const POLL_MS = 25

/** Runs an agent's tool in an open browser page, by way of the database, since another process may serve the page. */
export const callPage = defineOperation({
  route: 'POST /page/calls',
  summary: 'Run a page tool in an open page, and return its answer.',
  scope: 'owner',
  hosted: true,
  input: z.object({
    tool: z.enum(['list_elements', 'add_annotation']),
    input: z.looseObject({}).default({}),
    page: z.string().nullable().default(null),
  }),
  output: z.unknown(),
  async perform({ project: { store }, signal }, request) {
    const id = randomUUID()
    await store.addPageCall({ id, ...request }, CLAIM_MS)
    async function answerWithin(ms: number): ReturnType<typeof store.getPageAnswer> {
      for (const end = Date.now() + ms; Date.now() < end; await sleep(POLL_MS, null, { signal })) {
        const answer = await store.getPageAnswer(id)
        if (answer) return answer
      }
      return null
    }
    try {
      const early = await answerWithin(CLAIM_MS)
      if (!early && (await store.claimPageCall(id))) {
        throw new PinloopError(
          'not-ready',
          `No page${request.page ? ` at ${request.page}` : ''} is open. Start the dev server, and open the app in a browser.`,
        )
      }
      const answer = early ?? (await answerWithin(ANSWER_MS))
      if (!answer) throw new PinloopError('not-ready', 'The page did not answer. Try again.')
      if (answer.error) throw new PinloopError('invalid', answer.error)
      return answer.value
    } finally {
      await store.removePageCall(id)
    }
  },
})

export const claimPageCall = defineOperation({
  route: 'POST /page/calls/:id/take',
  summary: 'For a page: claim a call, unless another page has.',
  scope: 'owner',
  hosted: true,
  input: z.object({ id: z.string() }),
  output: z.boolean(),
  perform: ({ project }, { id }) => project.store.claimPageCall(id),
})

export const answerPageCall = defineOperation({
  route: 'POST /page/calls/:id/answer',
  summary: 'For a page: answer a call that it claimed.',
  scope: 'owner',
  hosted: true,
  input: z.object({ id: z.string(), value: z.unknown().optional(), error: z.string().optional() }),
  output: z.null(),
  async perform({ project }, { id, ...answer }) {
    await project.store.answerPageCall(id, answer)
    return null
  },
})
