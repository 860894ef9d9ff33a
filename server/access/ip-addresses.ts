import ipaddr from 'ipaddr.js'

/**
 * Returns the client's IP address. Each trusted proxy appends one entry to `X-Forwarded-For`. Earlier entries are
 * ignored, because a client can forge them.
 */
export function clientAddressOf(
  request: Request,
  peer: string | undefined,
  proxies: number,
): string | undefined {
  const hops = request.headers.get('x-forwarded-for')?.split(',') ?? []
  const forwarded = (proxies > 0 ? (hops.at(-proxies) ?? peer) : peer)?.trim()
  const bare = forwarded?.replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3')
  return bare && ipaddr.isValid(bare) ? ipaddr.process(bare).toString() : undefined
}

export function isIpRange(text: string): boolean {
  const [address = ''] = text.split('/')
  const isPlain = ipaddr.IPv4.isValidFourPartDecimal(address) || ipaddr.IPv6.isValid(address)
  return isPlain && (!text.includes('/') || ipaddr.isValidCIDR(text))
}

export function isInRange(address: string, range: string): boolean {
  const parsed = ipaddr.parse(address)
  const [start, bits] = range.includes('/') ? ipaddr.parseCIDR(range) : [ipaddr.parse(range)]
  return (
    parsed.kind() === start.kind() && parsed.match(start, bits ?? parsed.toByteArray().length * 8)
  )
}

/** Returns the rate-limit key of an IP address. For IPv6 that is the /64 prefix, which one customer controls. */
export function rateLimitKeyOf(address = ''): string {
  return address.includes(':') ? ipaddr.parse(address).toByteArray().slice(0, 8).join() : address
}
