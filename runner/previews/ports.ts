import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Server } from 'node:net'

export const LOOPBACK = '127.0.0.1'

const TRIES = 20

/** Listens on the first free port from `wanted` on, so that an address stays the same while it can. */
export async function listenFrom(
  server: Server,
  wanted: number,
  host = LOOPBACK,
  tries = TRIES,
): Promise<number> {
  try {
    await once(server.listen(tries > 0 ? wanted : 0, host), 'listening')
    return (server.address() as AddressInfo).port
  } catch (error) {
    if (tries === 0) throw error
    return listenFrom(server, Math.min(65_535, wanted + 1), host, tries - 1)
  }
}

/** All are held until the last is found, so no two are the same. */
export async function freePorts(count: number): Promise<number[]> {
  const probes = Array.from({ length: count }, () => createServer())
  const ports = await Promise.all(probes.map((probe) => listenFrom(probe, 0)))
  await Promise.all(probes.map((probe) => once(probe.close(), 'close')))
  return ports
}

/** The loopback address on which a port is open. A server on `localhost` may have either. */
export async function hostListeningOn(port: number): Promise<string | undefined> {
  for (const host of [LOOPBACK, '::1']) {
    const socket = connect(port, host)
    const isOpen = await once(socket, 'connect').then(
      () => true,
      () => false,
    )
    socket.destroy()
    if (isOpen) return host
  }
  return undefined
}
