import type { Page } from '../../model/annotations/annotation.ts'
import { redactUrls } from '../../model/redact-urls.ts'

/** Returns a document's host and path. The URL hash is included only if it is a route: `#/cart`, but not `#prices`. */
export function pageOf({ location }: Document): Page {
  const { host, pathname, search, hash } = location
  return { domain: host, path: redactUrls(pathname + search + (/^#!?\//.test(hash) ? hash : '')) }
}

/** Navigates to an annotation's stored path. The path is untrusted, so it is forced onto the current web origin. */
export function goTo({ location }: Document, path: string): void {
  location.assign(`${location.origin}/${path.replace(/^\//, '')}`)
}
