import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { execa, execaSync } from 'execa'
import { expect, onTestFinished, test } from 'vitest'
import which from 'which'
import { proofBrowser } from '../support/chromium.ts'
import { copyCheckout } from '../support/install.ts'
import { button, pick, save, startPicking, withBrowser } from '../support/page.ts'
import { ROOT } from '../support/paths.ts'

const openPage = withBrowser()

test('the README’s first command leads to a proved and accepted change, with no agent', async () => {
  const [, command] = /```sh\n(.*?) +#/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))
  const clone = await copyCheckout()
  onTestFinished(clone.remove)
  for (const name of ['npm', 'sh']) symlinkSync(which.sync(name), join(clone.bin, name))
  symlinkSync(proofBrowser(clone), join(clone.bin, 'chromium'))
  const setting = (name) => execaSync('npm', ['config', 'get', name]).stdout
  const env = {
    ...clone.env,
    BROWSER: 'none',
    npm_config_prefer_offline: 'true',
    ...Object.fromEntries(['registry', 'cache'].map((it) => [`npm_config_${it}`, setting(it)])),
  }
  const started = execa('sh', ['-c', command], {
    cwd: clone.root,
    env,
    extendEnv: false,
    detached: true,
    all: true,
    reject: false,
  })
  onTestFinished(async () => {
    await clone.cli(['down', '--all'])
    process.kill(-Number(started.pid))
    await started
  })
  let output = ''
  const url = await new Promise((resolve, reject) => {
    started.all.on('data', (chunk) => {
      output += stripVTControlCharacters(String(chunk))
      const [, address] = /Local: +(\S+)/.exec(output) ?? []
      if (address) resolve(address)
    })
    void started.then(() => reject(new Error(output)))
  })

  const page = await openPage(url)
  await startPicking(page)
  await button(page, 'Edit text').click()
  await pick(page, page.locator('h1'))
  await save(page, 'Made by hand')
  await button(page, 'Run').click()
  const [shell] = await Promise.all([
    page.context().waitForEvent('page', { timeout: 120_000 }),
    button(page, 'Review').first().click({ timeout: 120_000 }),
  ])
  const card = shell.getByRole('article')
  await card.getByText('Changed', { exact: true }).waitFor()
  await card.getByText('By Pinloop').waitFor()
  expect(clone.git('status', '--porcelain')).toBe('')

  await button(shell, 'Accept all').click()
  await page.getByRole('heading', { name: 'Made by hand' }).waitFor()
  expect(clone.git('diff', '--numstat')).toBe('1\t1\texamples/shop/src/catalog/Catalog.tsx')
}, 400_000)
