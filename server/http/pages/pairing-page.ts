import { createHash } from 'node:crypto'
import { PAIRING_KEY } from '../../../model/credential-keys.ts'
import type { Page } from './static-scripts.ts'

/**
 * Builds the page that pairs a device. It saves the token from the URL's fragment, which never reaches a server or its
 * log, and redirects to the app.
 */
export function pairingPage(base: string): Page {
  const script = `if (location.hash) localStorage.setItem("pinloop:${PAIRING_KEY}", JSON.stringify(location.hash.slice(1)))
location.replace(${JSON.stringify(base)})`
  const digest = createHash('sha256').update(script).digest('base64')
  const headers = {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': `default-src 'none'; script-src 'sha256-${digest}'; frame-ancestors 'none'`,
  }
  const body = `<!doctype html><title>Pinloop</title><script>${script}</script>`
  return { status: 200, headers, body }
}
