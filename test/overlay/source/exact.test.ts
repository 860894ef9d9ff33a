import { expect, test } from 'vitest'
import {
  fixtureApp,
  inspect,
  PAGE_FILES,
  serve,
  stackOf,
  stacksOf,
  textAt,
  viteConfig,
  type AppSpec,
} from '../../support/fixture-app.ts'
import { button, withBrowser } from '../../support/page.ts'

const openPage = withBrowser()

async function render(sandbox, ready, path = '/', options = {}) {
  const server = await serve(sandbox, options)
  const page = await openPage(server.url + path)
  await page
    .locator(ready)
    .first()
    .waitFor({ state: 'attached', timeout: 60_000 })
    .catch((cause) => {
      throw new Error([`${ready} never rendered.`, ...page.problems, server.output()].join('\n'), {
        cause,
      })
    })
  const behaviour = {
    html: await page.locator('body').innerHTML(),
    messages: page.messages.filter((message) => !/\[vite\]|React DevTools/.test(message)),
  }
  return { server, page, behaviour }
}

/** Checks the stacks, and that the app's DOM and console are the same as without the plugin. */
async function expectExact(
  spec: AppSpec,
  stacks: Record<string, string>,
  ready = Object.keys(stacks)[0],
) {
  const sandbox = fixtureApp(spec)
  sandbox.env.WITHOUT_PINLOOP = '1'
  const plain = await render(sandbox, ready)
  await plain.page.close()
  await plain.server.stop()
  delete sandbox.env.WITHOUT_PINLOOP
  const { page, behaviour } = await render(sandbox, ready)
  expect(behaviour).toEqual(plain.behaviour)
  expect(await stacksOf(page, sandbox, stacks)).toEqual(stacks)
  return { page, sandbox, behaviour }
}

const PATTERNS = {
  '#lazy': 'p#lazy@Lazy < Lazy@App < App',
  '#first': 'button#shared@Shared < Shared#first@App < App',
  '#second': 'button#shared@Shared < Shared#second@App < App',
  '#memo': 'p#memo@Memo < Memo@App < App',
  '#forwarded': 'p#forwarded@Forwarded < Forwarded@App < App',
  '#class': 'p#class@Classy < Classy@App < App',
  '#portal': 'p#portal@App < App',
  '#item': 'li#item@App < List@App < App',
  '#slotted': 'b#off@App < App',
  '#mapped': 'u#off@App < App',
  '#spread': 'p#spread@App < App',
  '#hoisted': 'i#hoisted',
  '#helper': 'p#helper@App < App',
  '#foreign': '~div#raw@App < App',
}

const COMPILER = "react({ babel: { plugins: ['babel-plugin-react-compiler'] } })"

test.each([
  ['Vite 8, React 19', 'vite8', 'react(), pinloop()'],
  ['Vite 8, the plugin listed first', 'vite8', 'pinloop(), react()'],
  ['Vite 8, SWC', 'vite8', 'swc(), pinloop()'],
  ['Vite 8, the classic runtime', 'vite8', "react({ jsxRuntime: 'classic' }), pinloop()"],
  ['Vite 8, no React plugin', 'vite8', 'pinloop()'],
  ['Vite 7, React Compiler', 'vite7', `${COMPILER}, pinloop()`],
  ['Vite 7, React Compiler listed last', 'vite7', `pinloop(), ${COMPILER}`],
  ['Vite 6, React 18', 'vite6', 'react(), pinloop()'],
  ['Vite 6, React 18, SWC', 'vite6', 'swc(), pinloop()'],
  ['Vite 6, React 18, the classic runtime', 'vite6', "react({ jsxRuntime: 'classic' }), pinloop()"],
])('every React pattern is exact under %s', async (_, stack, plugins) => {
  const { page, sandbox } = await expectExact({ app: 'patterns', stack, plugins }, PATTERNS)
  expect(await page.locator('#props').textContent()).toBe('one')
  expect((await inspect(page, '#item')).componentPath).toEqual(['List', 'App'])
  expect((await inspect(page, '#first')).source.filePath).toBe('src/shared/index.tsx')

  // After the toggle, React reuses the same fibers for different JSX.
  await page.locator('#toggle').dispatchEvent('click')
  const toggled = { '#slotted': 'b#on@App < App', '#mapped': 'u#on@App < App' }
  expect(await stacksOf(page, sandbox, toggled)).toEqual(toggled)
})

test('what a library draws names the JSX that used the library', async () => {
  const { page } = await expectExact(
    { app: 'libraries' },
    {
      '.recharts-bar-rectangle path': 'Bar@Sales < Sales@App < App',
      '.recharts-wrapper': 'BarChart#chart@Sales < Sales@App < App',
      '#mui': 'Button#mui@App < App',
      '#ant svg path': 'Tag#ant@App < App',
      '#icon path': 'Check#icon@App < App',
      'svg:has(#dot)': 'Dot@App < App',
      '#slotted': 'a#slotted@App < App',
      '.MuiBackdrop-root': 'Dialog#dialog@App < App',
    },
  )
  expect((await inspect(page, '.recharts-bar-rectangle path')).componentPath).toEqual([
    'Sales',
    'App',
  ])
})

test('three.js objects get no new property', async () => {
  const { behaviour } = await expectExact({ app: 'three' }, { '#keys': 'p#keys@App < App' })
  expect(behaviour.html).toContain('position')
})

test('Emotion’s jsxImportSource keeps its styles', async () => {
  const plugins = "react({ jsxImportSource: '@emotion/react' }), pinloop()"
  const { page } = await expectExact(
    { app: 'emotion', plugins },
    { '#css': 'p#css@App < App', '#styled': 'Box#styled@App < App' },
  )
  expect(await page.locator('#css').evaluate((it) => getComputedStyle(it).color)).toBe(
    'rgb(255, 0, 0)',
  )
})

test('Lingui, fbt and styled-jsx give the same messages and styles', async () => {
  const babel =
    "{ presets: ['@nkzw/babel-preset-fbtee'], plugins: ['@lingui/babel-plugin-lingui-macro', 'styled-jsx/babel'] }"
  const { page, behaviour } = await expectExact(
    { app: 'macros', stack: 'vite7', plugins: `react({ babel: ${babel} }), pinloop()` },
    {
      '#bold': 'b#bold@App < App',
      '#inner': 'u#inner@App < App',
      '#scoped': 'div#scoped@App < App',
    },
  )
  expect(behaviour.html).toContain('2 books')
  expect(behaviour.messages.filter((message) => message.startsWith('Message '))).toHaveLength(2)
  expect(await page.locator('#scoped').evaluate((it) => getComputedStyle(it).color)).toBe(
    'rgb(255, 0, 0)',
  )
})

test('past 10,000 elements at once, each is still exact', async () => {
  await expectExact(
    { app: 'many' },
    {
      '#cell-11999': 'i#cell@Cell < Cell@App < App',
      '#first-clone': 'b#first-clone@App < App',
      '#second-clone': 'u#second-clone@App < App',
    },
  )
})

test.each([
  'tanstackRouter({ autoCodeSplitting: true }), react(), pinloop()',
  'pinloop(), tanstackRouter({ autoCodeSplitting: true }), react()',
])('routes that TanStack Router splits are exact with %s', async (plugins) => {
  const above = 'Outlet < RouterProvider@App < App'
  const { page } = await expectExact(
    { app: 'tanstack', plugins },
    { '#link': `Link#link@Home < ${above}`, '#home': `h1#home@Home < ${above}` },
  )
  expect(
    await page.evaluate(() =>
      performance.getEntriesByType('resource').some(({ name }) => name.includes('tsr-split')),
    ),
  ).toBe(true)
})

test('React Router’s framework mode hydrates without a warning, and has the overlay', async () => {
  const manifest = { type: 'module', dependencies: { '@react-router/node': '*', isbot: '*' } }
  const sandbox = fixtureApp({
    app: 'react-router',
    stack: 'vite7',
    plugins: 'reactRouter(), pinloop()',
    // The linked packages are outside the app's root, and one of them holds the client entry, so Vite must serve them.
    config: 'server: { fs: { strict: false } }',
    files: { 'package.json': JSON.stringify(manifest) },
  })
  const { page, server } = await render(sandbox, '[data-hydrated=true]')
  await page.reload()
  page.problems.length = 0
  await page.locator('[data-hydrated=true]').waitFor()
  await button(page, 'Pinloop').waitFor()
  expect(await stackOf(page, sandbox, '#home')).toBe('h1#home@Home')
  expect((await server.request('GET', '/')).text).toContain('<h1 id="home" data-hydrated="false">')
  expect(page.problems).toEqual([])
})

test('MDX gives positions in the MDX file', async () => {
  const plugins = "{ enforce: 'pre', ...mdx() }, react({ include: /\\.(mdx|tsx)$/ }), pinloop()"
  const { page, sandbox } = await expectExact(
    { app: 'mdx', plugins },
    { '#badge': 'mark#badge@Badge < Badge < Post@App < App' },
  )
  const { source } = await inspect(page, 'strong')
  expect(source).toMatchObject({ filePath: 'src/post.mdx', exact: true })
  expect(textAt(sandbox, source)).toMatch(/^\*\*bold/)
})

test.each(['automatic', 'transform'])(
  'JSX in a .js file is exact where the app enables it (%s)',
  async (jsx) => {
    const enable = `{ name: 'jsx-in-js', enforce: 'pre', transform: (code, id) => id.endsWith('src/App.js') ? transformWithEsbuild(code, id, { loader: 'jsx', jsx: '${jsx}' }) : null }`
    await expectExact(
      {
        stack: 'vite7',
        plugins: `${enable}, react(), pinloop()`,
        config: "optimizeDeps: { esbuildOptions: { loader: { '.js': 'jsx' } } }",
        files: {
          'src/App.js':
            'import React from "react"\nexport default function App() {\n  return <p id="js" />\n}',
        },
      },
      { '#js': 'p#js@App < App' },
    )
  },
)

test('a byte-order mark, CRLF, tabs, emoji, generics and decorators move no position', async () => {
  const source = [
    '\ufeffconst First = <T,>(_: { a?: T }) => <b id="first" />',
    'const sealed = () => (target) => target',
    '@sealed() class Model { view = <i id="field" /> }',
    'export default function App() {',
    '\treturn <p title="😀é">😀\t<u id="after-emoji" /><First<string> />{new Model().view}</p>',
    '}',
  ].join('\r\n')
  await expectExact(
    {
      files: {
        'src/App.tsx': source,
        'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
      },
    },
    {
      '#first': 'b#first@First < First@App < App',
      '#after-emoji': 'u#after-emoji@App < App',
      '#field': 'i#field@Model < App',
    },
  )
})

test('a plugin that rewrites files even earlier moves no position', async () => {
  const earlier =
    "{ name: 'earlier', enforce: 'pre', transform: { order: 'pre', handler: (code, id) => id.endsWith('.tsx') ? '// Banner\\n' + code : null } }"
  await expectExact({ app: 'patterns', plugins: `${earlier}, react(), pinloop()` }, PATTERNS)
})

test('in a monorepo, under a base and with odd names, paths are from the git root', async () => {
  const card = 'packages/ui kit/[é] (new)/index.tsx'
  const sandbox = fixtureApp({
    files: {
      'apps/web/vite.config.js': viteConfig(
        'react(), pinloop()',
        "base: '/shop/', server: { fs: { allow: ['../..'] } }",
      ),
      'apps/web/index.html': PAGE_FILES['index.html'],
      'apps/web/src/main.tsx': PAGE_FILES['src/main.tsx'],
      'apps/web/src/App/index.tsx': `import { Card } from '../../../../${card}'\nexport default function App() { return <Card /> }`,
      [card]: 'export const Card = () => <p id="card" />',
    },
  })
  sandbox.git('init')
  const { page } = await render(sandbox, '#card', '/shop/', { cwd: sandbox.path('apps/web') })
  expect((await inspect(page, '#card')).sourceStack.map(({ filePath }) => filePath)).toEqual([
    card,
    'apps/web/src/App/index.tsx',
    'apps/web/src/main.tsx',
  ])
  expect(await stackOf(page, sandbox, '#card')).toBe('p#card@Card < Card@App < App')
  await button(page, 'Pinloop').waitFor()
  expect(page.problems).toEqual([])
})

test.each([
  ["{ exclude: 'src/shared/**', excludeComponents: [/^Mem/] }"],
  ['{ include: /(App|main)\\.tsx/, excludeComponents: "Memo" }'],
])('with %s, an element that is left out names the place where it is used', async (options) => {
  const sandbox = fixtureApp({ app: 'patterns', plugins: `react(), pinloop(${options})` })
  const { page } = await render(sandbox, '#lazy')
  const stacks = {
    '#first': 'Shared#first@App < App',
    '#memo': 'Memo@App < App',
    '#class': PATTERNS['#class'],
  }
  expect(await stacksOf(page, sandbox, stacks)).toEqual(stacks)
})
