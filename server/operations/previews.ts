import * as z from 'zod'
import { defineOperation } from './operation.ts'
import { findDevServerUrl } from '../../project/state/dev-server-address.ts'
import { previewSchema } from '../../model/services/status.ts'

const previews = () => import('../../runner/previews/previews.ts')

/** Without `run`, a preview operation applies to the user's checkout. */
const runSchema = z.object({ run: z.string().optional() })

export const startPreview = defineOperation({
  route: 'POST /previews',
  summary: 'Start the services of a run or of the checkout.',
  scope: 'owner',
  input: runSchema.extend({
    preset: z.string().optional(),
    variants: z.record(z.string(), z.string()).optional(),
  }),
  output: previewSchema,
  perform: async ({ project }, { run, ...choice }) =>
    (await previews()).startPreview(project, run, choice),
})

/** Returns the URL of the user's own dev server. If none is running, starts a preview of the checkout. */
export const showCheckoutUrl = defineOperation({
  route: 'POST /previews/original',
  summary: "Return the address of the checkout's app.",
  scope: 'owner',
  output: z.object({ url: z.string() }),
  async perform({ project }) {
    const runner = await previews()
    const url = findDevServerUrl(await runner.checkoutLayout(project))
    return { url: url ?? (await runner.startPreview(project, undefined, {})).url }
  },
})

export const listPreviews = defineOperation({
  route: 'GET /previews',
  summary: 'List what is up.',
  scope: 'owner',
  input: runSchema,
  output: z.object({ previews: z.array(previewSchema) }),
  perform: async ({ project }, { run }) => ({
    previews: await (await previews()).listPreviews(project, run),
  }),
})

export const stopPreviews = defineOperation({
  route: 'POST /previews/stop',
  summary: 'Stop services.',
  scope: 'owner',
  input: runSchema.extend({ all: z.boolean().optional() }),
  output: z.object({ stopped: z.array(previewSchema) }),
  perform: async ({ project }, request) => ({
    stopped: await (await previews()).stopPreviews(project, request),
  }),
})

export const readPreviewLogs = defineOperation({
  route: 'GET /previews/logs',
  summary: "Return the end of the services' output.",
  scope: 'owner',
  input: runSchema.extend({ service: z.string().optional() }),
  output: z.object({ logs: z.array(z.object({ service: z.string(), log: z.string() })) }),
  perform: async ({ project }, { run, service }) => ({
    logs: await (await previews()).readServiceLogs(project, run, service),
  }),
})
