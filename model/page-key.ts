function matches(pattern: string, path: string): boolean {
  const [wanted = [], found = []] = [pattern, path].map((it) => it.split('/').filter(Boolean))
  const fits = wanted.every(
    (part, index) =>
      part === '*' || (part.startsWith(':') ? index < found.length : part === found[index]),
  )
  return fits && (wanted.at(-1) === '*' || wanted.length === found.length)
}

/**
 * The same for all addresses of one page. The query counts, but not its order or tracking
 * parameters. A hash route is matched against the patterns as a path is.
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
