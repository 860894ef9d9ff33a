import { debugError } from '../../model/debug.ts'
import type { InitOptions, Options } from '../options.ts'
import { storeInvitationFromUrl, wasInvited } from '../sync/invitation.ts'

declare const process: { env: { NODE_ENV?: string } }

const LOAD_AT_ONCE = {}

/** Reads `NODE_ENV`, which the app's bundler inlines. With no bundler that throws, and the overlay defaults to on. */
function isDevelopment(): boolean {
  try {
    return process.env.NODE_ENV !== 'production'
  } catch (error) {
    debugError(error)
    return true
  }
}

/** With a team server, the overlay is on in production too, and a reviewer's overlay loads at once. */
export function withEnvironmentDefaults(options: InitOptions): Options {
  const { endpoint, token } = options
  if (!endpoint || !globalThis.document) return { ...options, development: isDevelopment() }
  storeInvitationFromUrl()
  const isReviewer = wasInvited(endpoint) || /^pl_(review|owner)_/.test(token ?? '')
  return {
    ...options,
    enabled: options.enabled ?? true,
    wakeSignal: isReviewer ? LOAD_AT_ONCE : undefined,
  }
}
