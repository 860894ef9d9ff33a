import { createRequire } from 'node:module'
import { join } from 'node:path'
import which from 'which'
import { installFromDebian } from './debian.ts'
import { packageSet } from './package-sets.ts'

const findFirefox = () =>
  ['firefox-esr', 'firefox'].map((it) => which.sync(it, { nothrow: true })).find(Boolean)

export function ensureFirefox() {
  if (!findFirefox()) installFromDebian(['firefox-esr'], 'One test needs Firefox on PATH.')
}

/**
 * Launches Playwright's Firefox build, the only one it can drive. Traffic other than loopback goes to a
 * closed proxy port.
 */
export function launchFirefox(home: string) {
  const proxy = {
    type: 1,
    http: '127.0.0.1',
    http_port: 1,
    ssl: '127.0.0.1',
    ssl_port: 1,
    failover_direct: false,
    allow_bypass: false,
  }
  const prefs = Object.fromEntries(
    Object.entries(proxy).map(([name, value]) => [`network.proxy.${name}`, value]),
  )
  ensureFirefox()
  return createRequire(join(packageSet('stacks/firefox'), 'package.json'))('puppeteer-core').launch(
    {
      browser: 'firefox',
      executablePath: findFirefox(),
      env: { HOME: home, PATH: '/usr/bin:/bin' },
      extraPrefsFirefox: {
        ...prefs,
        'network.dns.disabled': true,
        'dom.events.testing.asyncClipboard': true,
      },
    },
  )
}
