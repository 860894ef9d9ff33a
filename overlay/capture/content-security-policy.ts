import { debugError } from '../../model/debug.ts'
import { UNMOCKED } from '../../model/routes.ts'

function permits(policy: string, directive: string, source: RegExp): boolean {
  const rule = (name: string): string | undefined =>
    new RegExp(`(?:^|;)\\s*${name}\\s([^;]*)`).exec(policy)?.[1]
  const sources = rule(directive) ?? rule('default-src')
  // Browsers ignore 'unsafe-inline' in a directive that also has a nonce or a hash.
  return sources === undefined || (source.test(sources) && !/'(nonce|sha\d+)-/.test(sources))
}

/**
 * Whether the page's Content-Security-Policy permits a screenshot, which needs inline styles and a `data:` image.
 * Trying regardless would report a violation. No API exposes the policy, so this reads the headers and `<meta>` tags.
 */
export async function allowsScreenshots(doc: Document): Promise<boolean> {
  const inPage = [
    ...doc.querySelectorAll<HTMLMetaElement>('meta[http-equiv="content-security-policy" i]'),
  ]
  const response = await fetch(location.href, {
    method: 'HEAD',
    headers: { accept: `text/html, ${UNMOCKED}` },
  }).catch(debugError)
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
