import { createHash } from 'node:crypto'
import type { ServerResponse } from 'node:http'
import { PAIRING_KEY } from '../../../model/credentials.ts'

/** Keeps the token from the link's fragment, which no server or log sees, and goes on to the app. */
export function servePairingPage(base: string, response: ServerResponse): void {
  const script = `if (location.hash) localStorage.setItem("pinloop:${PAIRING_KEY}", JSON.stringify(location.hash.slice(1)))
location.replace(${JSON.stringify(base)})`
  const digest = createHash('sha256').update(script).digest('base64')
  response
    .writeHead(200, {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': `default-src 'none'; script-src 'sha256-${digest}'; frame-ancestors 'none'`,
    })
    .end(`<!doctype html><title>Pinloop</title><script>${script}</script>`)
}
