import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { ticketSchema } from '../../model/recording/recording.ts'
import { defineOperation } from '../../server/operations/operation.ts'
import { tolerantConfig } from '../../server/project/config-file.ts'
import { readDevServerCard } from '../../server/project/dev-server-card.ts'
import type { Project } from '../../server/project/project.ts'
import type { Door } from '../phones/door.ts'
import { lanAddress } from '../phones/network.ts'
import { isAlive } from '../processes.ts'

/** Each project's phone proxies, by target, address and protocol. A proxy runs until its project closes. */
const doors = new WeakMap<Project, Map<string, Promise<Door>>>()

function doorOf(project: Project, target: string, address: string, https: boolean): Promise<Door> {
  const own = doors.get(project) ?? new Map<string, Promise<Door>>()
  const key = `${target} ${address} ${https}`
  const opening =
    own.get(key) ??
    import('../phones/door.ts').then(async ({ openDoor }) => {
      const door = await openDoor(target, address, https)
      project.closed.addEventListener('abort', door.close)
      return door
    })
  doors.set(project, own.set(key, opening))
  // A failure is not cached. The caller gets the error through `opening`.
  opening.catch(() => own.delete(key))
  return opening
}

export const pair = defineOperation({
  route: 'POST /phones',
  summary:
    'Open the dev server to a phone on the local network, and give the link for its QR code.',
  scope: 'owner',
  input: z.object({
    scope: z.enum(['submit', 'owner']).default('submit'),
    https: z.boolean().optional(),
    address: z.ipv4('must be an address such as 192.168.1.20').optional(),
    path: z.string().startsWith('/', 'must be a path such as /cart').max(500).default('/'),
    ticket: ticketSchema.optional(),
  }),
  output: z.object({ url: z.string(), expiresAt: z.string(), authority: z.string().nullable() }),
  async perform({ project }, { scope, path, ticket, ...wish }) {
    const {
      https = tolerantConfig(project.layout).preview.https,
      address = process.env.PINLOOP_PHONE_ADDRESS ?? lanAddress(),
    } = wish
    const card = readDevServerCard(project.layout)
    if (!card || !isAlive(card.mark))
      throw new PinloopError(
        'not-ready',
        "No dev server of this folder is running. Start it, and run this in the app's folder.",
      )
    if (!address)
      throw new PinloopError(
        'not-ready',
        'This machine is on no network that a phone could join. Join one, or give --address.',
      )
    const page = new URL(`http://app${path}`)
    if (ticket) page.searchParams.set('ticket', ticket)
    return (await doorOf(project, card.url, address, https)).invite({
      scope,
      path: page.pathname + page.search + page.hash,
    })
  },
})
