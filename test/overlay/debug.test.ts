import { expect, onTestFinished, test } from 'vitest'
import { linkPackages, startDevServer } from '../support/dev-server.ts'
import { withBrowser } from '../support/page.ts'
import { folder } from '../support/sandbox.ts'

const openPage = withBrowser()

test.for([
  ['1', 1],
  ['', 0],
] as const)(
  'with PINLOOP_DEBUG="%s" for the dev server, its page prints %i ignored error',
  async ([value, count]) => {
    const app = folder({
      'index.html': '<h1>Shop</h1>',
      'vite.config.mjs':
        "import pinloop from 'pinloop/vite'\nexport default { plugins: [pinloop()] }",
    })
    linkPackages(app)
    app.env.PINLOOP_DEBUG = value
    const server = await startDevServer(app)
    onTestFinished(() => server.stop())
    const page = await openPage('about:blank')
    // The overlay imports Vite's client, and works without it.
    await page.route('**/@vite/client', (route) => route.abort())
    await page.goto(server.url, { waitUntil: 'networkidle' })
    expect(await page.evaluate(() => window.pinloop.list())).toEqual([])
    expect(page.messages.filter((it) => it.startsWith('[pinloop] Ignored:'))).toHaveLength(count)
  },
)
