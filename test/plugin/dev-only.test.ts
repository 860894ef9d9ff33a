import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, onTestFinished, test } from 'vitest'
import { copyShop, linkPackages, startDevServer, vite } from '../support/dev-server.ts'
import { folder } from '../support/sandbox.ts'

function newShop() {
  const shop = folder()
  copyShop(shop)
  linkPackages(shop)
  shop.write({ 'plain.config.ts': shop.read('vite.config.ts').replace(', pinloop()', '') })
  return shop
}

function filesIn(directory) {
  const names = readdirSync(directory, { recursive: true }).filter((name) =>
    statSync(join(directory, name)).isFile(),
  )
  return Object.fromEntries(
    names.map((name) => [name, readFileSync(join(directory, name), 'base64')]),
  )
}

test('a production build is byte for byte the same as without the plugin', async () => {
  const shop = newShop()
  await vite(shop, ['build', '--sourcemap', '--outDir', 'with'])
  await vite(shop, ['build', '--sourcemap', '--outDir', 'without', '--config', 'plain.config.ts'])
  expect(Object.keys(filesIn(shop.path('with')))).toHaveLength(4)
  expect(filesIn(shop.path('with'))).toEqual(filesIn(shop.path('without')))
  expect(shop.has('.pinloop')).toBe(false)
})

test('the user’s own Vitest run has no trace of the plugin', async () => {
  const shop = newShop()
  shop.write({
    'a.test.tsx': `import { expect, test } from 'vitest'
      test('is untouched', () => expect(String(() => <b />)).not.toContain('pinloop'))`,
  })
  const options = { cwd: shop.root, env: shop.env, extendEnv: false }
  expect(
    (await execa('node', ['node_modules/vitest/vitest.mjs', 'run'], options)).stdout,
  ).toContain('1 passed')
  expect(shop.has('.pinloop')).toBe(false)
})

test.each([
  'export const Broken = () => <p className="a"><b>text</p>',
  'export const Broken = () => <p className="a">{const}</p>',
])('%s gets the error that Vite gives without the plugin', async (source) => {
  const shop = newShop()
  shop.write({ 'src/Broken.tsx': source })
  async function errorWith(config) {
    const server = await startDevServer(shop, { args: ['--config', config] })
    onTestFinished(server.stop)
    const { status, text } = await server.request('GET', '/src/Broken.tsx')
    return { status, message: /"message":"(.*?)","stack"/.exec(text)?.[1] }
  }
  const plain = await errorWith('plain.config.ts')
  expect(plain).toEqual({ status: 500, message: expect.stringContaining('Broken.tsx:1:') })
  expect(await errorWith('vite.config.ts')).toEqual(plain)
})
