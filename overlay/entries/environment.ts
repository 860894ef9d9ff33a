import type { InitOptions, Options } from '../options.ts'
import { takeInvitation, wasInvited } from '../team/invitation.ts'

declare const process: { env: { NODE_ENV?: string } }

const AWAKE = {}

/** The app's bundler fills this in. A page with no bundler has asked for the overlay by loading it. */
function isDevelopment(): boolean {
  try {
    return process.env.NODE_ENV !== 'production'
  } catch {
    return true
  }
}

/** Adds what follows from where the page runs. A widget is for production too, and a reviewer's loads at once. */
export function inThisPage(options: InitOptions): Options {
  const { endpoint, token } = options
  if (!endpoint || !globalThis.document) return { ...options, development: isDevelopment() }
  takeInvitation()
  const isReviewer = wasInvited(endpoint) || /^pl_(review|owner)_/.test(token ?? '')
  return { ...options, enabled: options.enabled ?? true, woken: isReviewer ? AWAKE : undefined }
}
