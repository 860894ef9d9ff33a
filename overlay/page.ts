import type { Page } from '../model/annotation.ts'

/** A hash counts only where it is a route: `#/cart`, but not `#prices`. */
export function currentPage(): Page {
  const { host, pathname, search, hash } = location
  return { domain: host, path: pathname + search + (/^#!?\//.test(hash) ? hash : '') }
}
