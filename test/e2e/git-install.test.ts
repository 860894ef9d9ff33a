import { expect, onTestFinished, test } from 'vitest'
import { copyShop, startDevServer } from '../support/dev-server.ts'
import { copyCheckout, installPinloop } from '../support/install.ts'
import { annotate, pin, withBrowser } from '../support/page.ts'
import { folder } from '../support/sandbox.ts'

const openPage = withBrowser()

test('the package works when installed from a git URL', { timeout: 300_000 }, async () => {
  const checkout = await copyCheckout()
  onTestFinished(checkout.remove)
  const shop = folder()
  copyShop(shop)
  await installPinloop(shop, `git+file://${checkout.root}`)
  const server = await startDevServer(shop)
  onTestFinished(server.stop)

  const page = await openPage(server.url)
  await annotate(page, page.locator('h1'), 'Shorter.')
  await pin(page, 1).waitFor()
  expect(await shop.json('list')).toMatchObject([
    { targets: [{ source: { filePath: 'src/catalog/Catalog.tsx' } }] },
  ])
})
