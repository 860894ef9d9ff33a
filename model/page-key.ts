function matches(pattern: string, path: string): boolean {
  const [wanted = [], found = []] = [pattern, path].map((it) => it.split('/').filter(Boolean))
  const fits = wanted.every(
    (part, index) =>
      part === '*' || (part.startsWith(':') ? index < found.length : part === found[index]),
  )
  return fits && (wanted.at(-1) === '*' || wanted.length === found.length)
}

/**
 * Returns a key that is equal for all URLs of one page. Query parameters count, except for their order and tracking
 * parameters. A hash route is matched against the route patterns like a path.
 */
export function pageKey(address: string, routes: readonly string[] = []): string {
  const parts = address.split(/#!?(?=\/)/).map((part) => {
    const [path = '', ...query] = part.split(/[?&]/)
    const route = routes.find((pattern) => matches(pattern, path)) ?? path.replace(/\/+$/, '')
    return [route, ...query.filter((it) => it && !/^(utm_\w+|fbclid|gclid)=/.test(it)).sort()].join(
      '&',
    )
  })
  return parts.join('#').replace(/#$/, '')
}
