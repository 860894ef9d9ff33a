import { expect, test } from 'vitest'
import { vite } from '../../support/dev-server.ts'
import {
  fixtureApp,
  inspect,
  PAGE_FILES,
  serve,
  stacksOf,
  textAt,
} from '../../support/fixture-app.ts'
import { annotate, button, clipboard, toast, withBrowser } from '../../support/page.ts'

const openPage = withBrowser()
const loaded = (page, name) =>
  page.evaluate(
    (it) => performance.getEntriesByType('resource').some(({ name: url }) => url.includes(it)),
    name,
  )

test.each([
  ['React 19', 'vite8', 'react()'],
  ['React 18', 'vite6', 'swc()'],
])(
  'without the plugin, %s gives the files and owners, marked as not exact',
  async (_, stack, plugins) => {
    const main = `import 'pinloop/register'\nimport { init } from 'pinloop'\ninit()\n${PAGE_FILES['src/main.tsx']}`
    const sandbox = fixtureApp({
      app: 'patterns',
      stack,
      plugins,
      files: { 'src/main.tsx': main },
    })
    const page = await openPage((await serve(sandbox)).url)
    const { source, sourceStack, componentPath } = await inspect(page, '#second')
    expect(sourceStack.map(({ filePath, exact }) => [filePath, exact])).toEqual([
      ['src/shared/index.tsx', false],
      ['src/App.tsx', false],
      ['src/main.tsx', false],
    ])
    expect(componentPath).toEqual(['Shared', 'App'])
    expect(textAt(sandbox, { ...source, columnNumber: 1 }).split('\n')[0]).toContain('<button')
    expect(await loaded(page, 'other-frameworks')).toBe(false)
  },
)

const html = (script) => PAGE_FILES['index.html'].replace('main.tsx', script)

test.each([
  {
    name: 'Vue',
    plugins: 'vue(), vueJsx(), pinloop()',
    files: {
      'index.html': html('start.js'),
      'src/start.js':
        "import { createApp } from 'vue'\nimport App from './App.vue'\ncreateApp(App).mount('#root')",
      'src/App.vue':
        '<script setup>\nimport Jsx from "./Jsx.jsx"\n</script>\n<template><button id="it">Hi</button><Jsx /></template>',
      'src/Jsx.jsx': 'export default () => <p id="jsx">JSX</p>',
    },
    source: { filePath: 'src/App.vue', componentName: 'App', exact: false },
  },
  {
    name: 'Svelte',
    plugins: 'svelte(), pinloop()',
    files: {
      'index.html': html('start.js'),
      'src/start.js':
        "import { mount } from 'svelte'\nimport App from './App.svelte'\nmount(App, { target: document.getElementById('root') })",
      'src/App.svelte': '<main>\n  <button id="it">Hi</button><p id="jsx">JSX</p>\n</main>',
    },
    source: { filePath: 'src/App.svelte', lineNumber: 2, columnNumber: 3, exact: true },
  },
  {
    name: 'Solid',
    plugins: 'solid(), pinloop()',
    files: {
      'index.html': html('start.jsx'),
      'src/start.jsx': `import { render } from 'solid-js/web'
const App = () => <main><button id="it" onClick={() => console.log('It was clicked')}>Hi</button><p id="jsx">JSX</p></main>
render(() => <App />, document.getElementById('root'))`,
    },
    source: { filePath: 'src/start.jsx', exact: false },
  },
  {
    name: 'Preact',
    plugins: 'preact(), pinloop()',
    files: {
      'index.html': html('start.jsx'),
      'src/start.jsx': `import { render } from 'preact'
const App = () => <main><button id="it">Hi</button><p id="jsx">JSX</p></main>
render(<App />, document.getElementById('root'))`,
    },
    source: { filePath: 'src/start.jsx', componentName: 'App', exact: false },
  },
])(
  'a $name page resolves through element-source, and its JSX is left alone',
  async ({ plugins, files, source }) => {
    const page = await openPage(
      (await serve(fixtureApp({ stack: 'frameworks', plugins, files }))).url,
    )
    expect(await page.locator('#jsx').evaluate((it) => it.outerHTML)).toBe('<p id="jsx">JSX</p>')
    expect(await loaded(page, 'other-frameworks')).toBe(false)
    expect((await inspect(page, '#it')).source).toMatchObject(source)
    await annotate(page, page.locator('#it'), 'Here')
    expect(await page.evaluate(() => window.pinloop.list())).toMatchObject([
      { targets: [{ source }] },
    ])
    expect(page.problems).toEqual([])
  },
)

test.each([
  ['Vite 8', 'vite8'],
  ['Vite 6 and React 18', 'vite6'],
])('with `build: true`, tags and the overlay survive a minified build by %s', async (_, stack) => {
  const sandbox = fixtureApp({
    app: 'patterns',
    stack,
    plugins: 'react(), pinloop({ build: true })',
  })
  await vite(sandbox, ['build'])
  const page = await openPage((await serve(sandbox, { args: ['preview'] })).url)
  const stacks = {
    '#lazy': 'p#lazy@Lazy < ~Lazy@App < ~App',
    '#second': 'button#shared@Shared < ~Shared#second@App < ~App',
    '#item': 'li#item@App < ~App',
    '#spread': 'p#spread@App < ~App',
  }
  expect(await stacksOf(page, sandbox, stacks)).toEqual(stacks)
  expect(await page.locator('#props').textContent()).toBe('one')
  await annotate(page, page.locator('#props'), 'On staging')
  await button(page, 'Collect').click()
  await toast(page, 'Copied').waitFor()
  expect(await clipboard(page)).toMatch(
    /Source: src\/App\.tsx:\d+:\d+\nNearest React component: Props\n/,
  )
  expect(page.problems).toEqual([])
})
