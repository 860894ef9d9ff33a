import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from 'playwright-core'
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest'
import { linkPackages, startDevServer, type DevServer } from './dev-server.ts'
import { packageSet } from './package-sets.ts'
import { ROOT } from './paths.ts'
import { createSandbox, type Sandbox } from './sandbox.ts'

const IMPORTS = {
  pinloop: "import pinloop from 'pinloop/vite'",
  react: "import react from '@vitejs/plugin-react'",
  swc: "import swc from '@vitejs/plugin-react-swc'",
  tailwind: "import tailwind from '@tailwindcss/vite'",
  mdx: "import mdx from '@mdx-js/rollup'",
  tanstackRouter: "import { tanstackRouter } from '@tanstack/router-plugin/vite'",
  reactRouter: "import { reactRouter } from '@react-router/dev/vite'",
  vue: "import vue from '@vitejs/plugin-vue'",
  vueJsx: "import vueJsx from '@vitejs/plugin-vue-jsx'",
  svelte: "import { svelte } from '@sveltejs/vite-plugin-svelte'",
  solid: "import solid from 'vite-plugin-solid'",
  preact: "import preact from '@preact/preset-vite'",
  transformWithEsbuild: "import { transformWithEsbuild } from 'vite'",
}

export const PAGE_FILES = {
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/src/main.tsx"></script>',
  'src/main.tsx': `import React from 'react'
import { createRoot } from 'react-dom/client'
import App from './App'
createRoot(document.getElementById('root')).render(<App />)`,
}

/** Returns the source of a Vite config, which omits Pinloop's plugin if WITHOUT_PINLOOP is set. */
export function viteConfig(plugins: string, more = '') {
  const imports = Object.entries(IMPORTS).filter(([name]) =>
    new RegExp(`\\b${name}\\(`).test(plugins),
  )
  const list = plugins.replace(/\bpinloop\(/, '!process.env.WITHOUT_PINLOOP && pinloop(')
  return `${imports.map(([, line]) => line).join('\n')}\nexport default { plugins: [${list}], ${more} }\n`
}

export type AppSpec = {
  /** A folder of `test/fixtures/apps`. */
  app?: string
  /** A folder of `test/stacks`, whose packages the app gets, or `root` for this package's own. */
  stack?: string
  plugins?: string
  config?: string
  files?: Record<string, string | Buffer>
}

function createApp({
  app,
  stack = 'vite8',
  plugins = 'react(), pinloop()',
  config,
  files,
}: AppSpec) {
  const sandbox = createSandbox({
    ...(app !== 'react-router' && PAGE_FILES),
    'package.json': '{ "type": "module" }',
    'vite.config.js': viteConfig(plugins, config),
  })
  if (app) cpSync(join(ROOT, 'test/fixtures/apps', app), sandbox.root, { recursive: true })
  sandbox.write(files ?? {})
  linkPackages(sandbox, stack === 'root' ? ROOT : packageSet(`stacks/${stack}`))
  return sandbox
}

export function fixtureApp(spec: AppSpec) {
  const sandbox = createApp(spec)
  onTestFinished(sandbox.remove)
  return sandbox
}

/** One app and server for a whole test file. Each test starts with no annotations. */
export function sharedApp(spec: AppSpec, prepare?: (sandbox: Sandbox) => void) {
  const app = {
    sandbox: undefined as unknown as Sandbox,
    server: undefined as unknown as DevServer,
    annotations: async () => (await app.server.api('GET', '/annotations')).json().annotations,
  }
  beforeAll(async () => {
    app.sandbox = createApp(spec)
    prepare?.(app.sandbox)
    app.server = await startDevServer(app.sandbox)
  })
  beforeEach(async () => {
    if (!app.sandbox.has('.pinloop/token')) return
    for (const { id } of await app.annotations())
      await app.server.api('POST', `/annotations/${id}/delete`)
  })
  afterAll(async () => {
    await app.server.stop()
    app.sandbox.remove()
  })
  return app
}

export async function serve(sandbox: Sandbox, options = {}) {
  const server = await startDevServer(sandbox, options)
  onTestFinished(server.stop)
  return server
}

export async function inspect(page: Page, selector: string) {
  await page.waitForFunction(() => window.pinloop)
  return page
    .locator(selector)
    .first()
    .evaluate((element) => window.pinloop.inspect(element))
}

/** Returns a file's text, starting at a stack frame's position. */
export function textAt(sandbox: Sandbox, { filePath, lineNumber, columnNumber }) {
  const lines = readFileSync(sandbox.path(filePath), 'utf8')
    .replace(/^\ufeff/, '')
    .split(/\r?\n/)
  return lines
    .slice(lineNumber - 1)
    .join('\n')
    .slice(columnNumber - 1)
}

/**
 * Describes the JSX that the files contain at each source frame, as `tag#marker@Component`, with `~` if the frame
 * is not exact. The marker is the tag's first attribute, if that is an `id` or a `data-t`.
 */
export async function stackOf(page: Page, sandbox: Sandbox, selector: string) {
  const { sourceStack } = await inspect(page, selector)
  return sourceStack
    .map((frame) => {
      const [, tag = '?', marker] =
        /^<([\w.]+)(?:<\w+>)?(?:\s+(?:id|data-t)="([^"]+)")?/.exec(textAt(sandbox, frame)) ?? []
      return [
        frame.exact ? '' : '~',
        tag,
        marker && `#${marker}`,
        frame.componentName && `@${frame.componentName}`,
      ].join('')
    })
    .join(' < ')
}

export async function stacksOf(page: Page, sandbox: Sandbox, selectors: object) {
  const found = {}
  for (const selector of Object.keys(selectors))
    found[selector] = await stackOf(page, sandbox, selector)
  return found
}
