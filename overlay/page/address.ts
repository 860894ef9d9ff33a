import type { Page } from '../../model/annotation.ts'
import { scrub } from '../../model/scrub.ts'

/** A hash counts only where it is a route: `#/cart`, but not `#prices`. */
export function pageOf({ location }: Document): Page {
  const { host, pathname, search, hash } = location
  return { domain: host, path: scrub(pathname + search + (/^#!?\//.test(hash) ? hash : '')) }
}

/** A stored path may come from anyone, so it can lead only to this origin. */
export function goTo({ location }: Document, path: string): void {
  location.assign(`${location.origin}/${path.replace(/^\//, '')}`)
}
