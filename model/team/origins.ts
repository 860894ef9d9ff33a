const PATTERN =
  /^(?:(https?):\/\/)?(\*\.)?([\p{L}\d_-]+(?:\.[\p{L}\d_-]+)*|\[[\da-f:]+\])(?::(\d+|\*))?\/?$/iu
const DEFAULT_PORTS: Record<string, string> = { http: '80', https: '443' }

/** `https://shop.example.com`, `*.staging.example.com` or `localhost:*`. */
export const isOriginPattern = (text: string): boolean => PATTERN.test(text)

/** With no scheme, a pattern fits both. `*.` stands for one name or more, and never for none. */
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
