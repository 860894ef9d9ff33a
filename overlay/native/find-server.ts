import { mountOf } from '../../model/routes.ts'
import { bundlerOrigin, fetchBriefly } from './metro.ts'

const SERVE_PORT = 7465

/** The configured address, the last one that worked, and `pinloop serve` beside the bundler. */
export function candidates(configured: string | undefined, last: string | null): string[] {
  const bundler = bundlerOrigin()?.replace(/(:\d+)?$/, `:${SERVE_PORT}`)
  return [...new Set([configured, last, bundler].flatMap((it) => it || []))]
}

export async function answers(address: string): Promise<boolean> {
  try {
    return (
      ((await (await fetchBriefly(`${mountOf(address)}/api/health`)).json()) as { ok?: boolean })
        .ok === true
    )
  } catch {
    return false
  }
}

/** Takes what a person types or pastes: a host, an address, or the pairing link that a server prints. */
export function readAddress(text: string): { address: string; pairing: string | undefined } {
  const [link = '', pairing] = text.trim().split('#')
  const address = (/^https?:\/\//i.test(link) ? link : `http://${link}`).replace(/\/pair$|\/+$/, '')
  return {
    address: /^http:\/\/[^/:]+$/.test(address) ? `${address}:${SERVE_PORT}` : address,
    pairing,
  }
}
