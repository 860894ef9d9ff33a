import { debugError } from '../../../model/debug.ts'
import { mountOf } from '../../../model/routes.ts'
import { bundlerOrigin, fetchWithTimeout } from './metro.ts'

const SERVE_PORT = 7465

/** Lists server addresses to try: the configured one, the last that worked, and `pinloop serve` on Metro's host. */
export function candidateAddresses(configured: string | undefined, last: string | null): string[] {
  const bundler = bundlerOrigin()?.replace(/(:\d+)?$/, `:${SERVE_PORT}`)
  return [...new Set([configured, last, bundler].flatMap((it) => it || []))]
}

export async function isServerUp(address: string): Promise<boolean> {
  try {
    const response = await fetchWithTimeout(`${mountOf(address)}/api/health`)
    return ((await response.json()) as { ok?: boolean }).ok === true
  } catch (error) {
    debugError(error)
    return false
  }
}

/** Parses the server address that a user typed or pasted: a host name, a URL, or a server's pairing link. */
export function parseServerAddress(text: string): { address: string; pairing: string | undefined } {
  const [link = '', pairing] = text.trim().split('#')
  const address = (/^https?:\/\//i.test(link) ? link : `http://${link}`).replace(/\/pair$|\/+$/, '')
  const lacksPort = /^http:\/\/[^/:]+$/.test(address)
  return { address: lacksPort ? `${address}:${SERVE_PORT}` : address, pairing }
}
