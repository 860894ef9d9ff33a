import * as z from 'zod'
import { defineOperation, type Operation } from '../../server/operations/operation.ts'
import { readDevServerCard } from '../../server/project/dev-server-card.ts'
import { isAlive } from '../processes.ts'

const previews = () => import('../previews/previews.ts')

/** With no `run`, each of these is about the checkout. */
const runSchema = z.object({ run: z.string().optional() })

export const up = defineOperation({
  route: 'POST /previews',
  scope: 'owner',
  input: runSchema.extend({
    preset: z.string().optional(),
    variants: z.record(z.string(), z.string()).optional(),
  }),
  perform: async ({ project }, { run, ...choice }) => (await previews()).up(project, run, choice),
})

/** The checkout's app: the dev server that the person started, or else a preview of it. */
const original = defineOperation({
  route: 'POST /previews/original',
  scope: 'owner',
  input: z.object({}),
  async perform({ project }) {
    const { homeLayout, up: start } = await previews()
    const card = readDevServerCard(await homeLayout(project))
    return {
      url: card && isAlive(card.mark) ? card.url : (await start(project, undefined, {})).url,
    }
  },
})

export const list = defineOperation({
  route: 'GET /previews',
  scope: 'owner',
  input: runSchema,
  perform: async ({ project }, { run }) => ({
    previews: await (await previews()).listPreviews(project, run),
  }),
})

export const down = defineOperation({
  route: 'POST /previews/stop',
  scope: 'owner',
  input: runSchema.extend({ all: z.boolean().optional() }),
  perform: async ({ project }, request) => ({
    stopped: await (await previews()).down(project, request),
  }),
})

export const logs = defineOperation({
  route: 'GET /previews/logs',
  scope: 'owner',
  input: runSchema.extend({ service: z.string().optional() }),
  perform: async ({ project }, { run, service }) => ({
    logs: await (await previews()).readLogs(project, run, service),
  }),
})

export const previewOperations: Operation[] = [up, original, list, down, logs]
