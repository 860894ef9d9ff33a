import * as z from 'zod'
import { flightEntrySchema } from '../../model/flight/entry.ts'
import { FLIGHT } from '../../model/flight/limits.ts'
import { relativizeSource } from '../../runner/tasks/source-snapshots.ts'
import { refusePublicToken } from '../access/caller.ts'
import { defineOperation } from './operation.ts'

const TAIL_MS = 3000
const MAX_POSITION = 2 ** 31 - 1

export const addFlightEntries = defineOperation({
  route: 'POST /flight',
  summary: "For a page: pass its flight recorder's events on to whoever follows them.",
  scope: 'submit',
  hosted: true,
  input: z.object({ entries: z.array(flightEntrySchema).max(FLIGHT.entries) }),
  output: z.null(),
  async perform({ project: { store, layout }, caller }, { entries }) {
    refusePublicToken(caller)
    const isGuest = caller.scope !== 'owner'
    await store.addFlightEntries(
      entries.map((it) => ({ ...it, stack: it.stack?.map(relativizeSource(layout)), isGuest })),
    )
    return null
  },
})

export const tailFlightEntries = defineOperation({
  route: 'GET /flight',
  summary:
    "Return open pages' events past a position. Pages send them for three seconds after each call.",
  scope: 'owner',
  hosted: true,
  input: z.object({ after: z.coerce.number().int().min(0).max(MAX_POSITION).default(0) }),
  output: z.object({
    after: z.int(),
    entries: z.array(flightEntrySchema.extend({ isGuest: z.boolean() })),
  }),
  async perform({ project: { store } }, { after }) {
    await store.renewTail(TAIL_MS)
    const rows = await store.listFlightEntries(after)
    return { after: rows.at(-1)?.position ?? after, entries: rows.map(({ entry }) => entry) }
  },
})
