import { UNMOCKED } from '../../model/routes.ts'

function permits(policy: string, directive: string, source: RegExp): boolean {
  const rule = (name: string): string | undefined =>
    new RegExp(`(?:^|;)\\s*${name}\\s([^;]*)`).exec(policy)?.[1]
  const sources = rule(directive) ?? rule('default-src')
  // A nonce or a hash turns 'unsafe-inline' off.
  return sources === undefined || (source.test(sources) && !/'(nonce|sha\d+)-/.test(sources))
}

/**
 * A screenshot is drawn with inline styles, through a `data:` image. Under a Content-Security-Policy
 * that forbids either, trying would be a violation. No API tells the policy, so this reads its header.
 */
export async function allowsScreenshots(shown: Document): Promise<boolean> {
  const inPage = [
    ...shown.querySelectorAll<HTMLMetaElement>('meta[http-equiv="content-security-policy" i]'),
  ]
  const response = await fetch(location.href, {
    method: 'HEAD',
    headers: { accept: `text/html, ${UNMOCKED}` },
  }).catch(() => null)
  const inHeaders = ['', '-report-only'].flatMap(
    (suffix) => response?.headers.get(`content-security-policy${suffix}`)?.split(',') ?? [],
  )
  return [...inPage.map(({ content }) => content), ...inHeaders].every(
    (policy) =>
      permits(policy, 'img-src', /data:/) &&
      permits(policy, 'style-src', /'unsafe-inline'/) &&
      !policy.includes('require-trusted-types-for'),
  )
}
