const PATTERN =
  /^(?:(https?):\/\/)?(\*\.)?([\p{L}\d_-]+(?:\.[\p{L}\d_-]+)*|\[[\da-f:]+\])(?::(\d+|\*))?\/?$/iu
const DEFAULT_PORTS: Record<string, string> = { http: '80', https: '443' }

/** Whether a text is a web origin pattern, such as `https://shop.example.com`, `*.example.com` or `localhost:*`. */
export const isOriginPattern = (text: string): boolean => PATTERN.test(text)

/** A pattern with no scheme matches http and https. `*.` matches any subdomain, but not the bare domain. */
export function matchesOrigin(pattern: string, origin: string): boolean {
  const [, scheme, wild, host, port] = PATTERN.exec(pattern.toLowerCase()) ?? []
  const [, ownScheme, ownWild, ownHost, ownPort] = PATTERN.exec(origin.toLowerCase()) ?? []
  if (!host || !ownHost || !ownScheme || ownWild || (scheme && scheme !== ownScheme)) return false
  const usual = DEFAULT_PORTS[ownScheme]
  return (
    (wild ? ownHost.endsWith(`.${host}`) : ownHost === host) &&
    (port === '*' || (port ?? usual) === (ownPort ?? usual))
  )
}
