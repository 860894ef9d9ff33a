import ipaddr from 'ipaddr.js'

/** Each trusted proxy adds the address that it saw to the header's end. What is before those, anyone can write. */
export function addressOf(
  request: Request,
  peer: string | undefined,
  proxies: number,
): string | undefined {
  const hops = request.headers.get('x-forwarded-for')?.split(',') ?? []
  const given = (proxies > 0 ? (hops.at(-proxies) ?? peer) : peer)?.trim()
  const bare = given?.replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3')
  return bare && ipaddr.isValid(bare) ? ipaddr.process(bare).toString() : undefined
}

export function isRange(text: string): boolean {
  const [address = ''] = text.split('/')
  const isPlain = ipaddr.IPv4.isValidFourPartDecimal(address) || ipaddr.IPv6.isValid(address)
  return isPlain && (!text.includes('/') || ipaddr.isValidCIDR(text))
}

export function isInRange(address: string, range: string): boolean {
  const own = ipaddr.parse(address)
  const [start, bits] = range.includes('/') ? ipaddr.parseCIDR(range) : [ipaddr.parse(range)]
  return own.kind() === start.kind() && own.match(start, bits ?? own.toByteArray().length * 8)
}

/** One IPv6 customer has a whole /64 to choose from. */
export function networkOf(address = ''): string {
  return address.includes(':') ? ipaddr.parse(address).toByteArray().slice(0, 8).join() : address
}
