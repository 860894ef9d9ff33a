import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Server } from 'node:net'
import { debugError } from '../../model/debug.ts'
import { isError } from '../../model/error.ts'

export const LOOPBACK = '127.0.0.1'

const TRIES = 20

/**
 * Listens on the first free port from `wanted` upwards, so that URLs tend to stay the same between starts. The last try
 * takes any free port, and only its error is thrown.
 */
export async function listenOnFreePort(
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
    return listenOnFreePort(server, Math.min(65_535, wanted + 1), host, tries - 1)
  }
}

/** Finds `count` free ports. Each stays bound until all are found, so no port is returned twice. */
export async function findFreePorts(count: number): Promise<number[]> {
  const probes = Array.from({ length: count }, () => createServer())
  const ports = await Promise.all(probes.map((probe) => listenOnFreePort(probe, 0)))
  await Promise.all(probes.map((probe) => once(probe.close(), 'close')))
  return ports
}

/** Returns the loopback address on which a port is open. A server bound to `localhost` may use IPv4 or IPv6. */
export async function findListeningHost(port: number): Promise<string | undefined> {
  for (const host of [LOOPBACK, '::1']) {
    const socket = connect(port, host)
    const connected = await once(socket, 'connect').catch((error: unknown) =>
      isError(error, 'ECONNREFUSED') ? undefined : debugError(error),
    )
    socket.destroy()
    if (connected) return host
  }
  return undefined
}
