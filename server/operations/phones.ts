import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { ticketSchema } from '../../model/recording/recording.ts'
import { defineOperation } from './operation.ts'
import { loadConfigOrDefaults } from '../../project/config-file.ts'
import { findDevServerUrl } from '../../project/state/dev-server-address.ts'
import type { Project } from '../../project/project.ts'
import { getOrOpen } from '../../project/system/lazy.ts'
import type { PhoneProxy } from '../phones/phone-proxy.ts'
import { lanAddress } from '../phones/lan-address.ts'

/** Each project's proxies from phones to a dev server, by URL, address and protocol. They close with the project. */
const proxies = new WeakMap<Project, Map<string, Promise<PhoneProxy>>>()

function getPhoneProxy(project: Project, target: string, address: string, https: boolean) {
  const projectProxies = proxies.get(project) ?? new Map<string, Promise<PhoneProxy>>()
  proxies.set(project, projectProxies)
  return getOrOpen(projectProxies, `${target} ${address} ${https}`, async () => {
    const { startPhoneProxy } = await import('../phones/phone-proxy.ts')
    const proxy = await startPhoneProxy(target, address, https)
    project.closed.addEventListener('abort', proxy.close)
    return proxy
  })
}

export const pairPhone = defineOperation({
  route: 'POST /phones',
  summary: "Open the dev server to a phone on the local network, and return its QR code's link.",
  scope: 'owner',
  input: z.object({
    scope: z.enum(['submit', 'owner']).default('submit'),
    https: z.boolean().optional(),
    address: z.ipv4('must be an address such as 192.168.1.20').optional(),
    path: z.string().startsWith('/', 'must be a path such as /cart').max(500).default('/'),
    ticket: ticketSchema.optional(),
  }),
  output: z.object({ url: z.string(), expiresAt: z.string(), authority: z.string().nullable() }),
  async perform({ project }, { scope, path, ticket, ...options }) {
    const {
      https = loadConfigOrDefaults(project.layout).preview.https,
      address = process.env.PINLOOP_PHONE_ADDRESS ?? lanAddress(),
    } = options
    const target = findDevServerUrl(project.layout)
    if (!target)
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
    const proxy = await getPhoneProxy(project, target, address, https)
    return proxy.invite({ scope, path: page.pathname + page.search + page.hash })
  },
})
