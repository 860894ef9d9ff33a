import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { expect, test } from 'vitest'
import { fixtureApp, serve, stacksOf } from '../../support/fixture-app.ts'
import { positionOf, withBrowser } from '../../support/page.ts'

const openPage = withBrowser()

const STACKS = [
  ['Vite 8', 'vite8', 'react(), pinloop()'],
  [
    'Vite 7 with React Compiler',
    'vite7',
    "react({ babel: { plugins: ['babel-plugin-react-compiler'] } }), pinloop()",
  ],
  ['Vite 6 with SWC', 'vite6', 'swc(), pinloop()'],
]

const APP = `import { cloneElement, useState } from 'react'
import { Memo } from './Memo'
const Slot = ({ children }) => cloneElement(children, { title: 'slot' })
export default function App() {
  const [count, setCount] = useState(0)
  return (
    <main>
      <button id="count" onClick={() => setCount(count + 1)}>{count}</button>
      <Memo />
      <Slot><a id="cloned" href="/old" /></Slot>
      <b>Hi</b><i>there</i><button id="throw" onClick={() => { throw new Error('Thrown') }} />
    </main>
  )
}`
const files = {
  'src/App.tsx': APP,
  'src/Memo.tsx': `import { memo } from 'react'\nexport const Memo = memo(function Memo() { return <p id="memo" /> })`,
}

test.each(STACKS)(
  'after a hot update under %s, state stays and positions are the new ones',
  async (_, stack, plugins) => {
    const sandbox = fixtureApp({ stack, plugins, files })
    const page = await openPage((await serve(sandbox)).url)
    await page.locator('#count').click()
    sandbox.write({
      'src/App.tsx': `// Moved\n\n${APP.replace('/old', '/new').replace('<Memo />', '\n  <Memo />')}`,
    })
    await page.locator('[href="/new"]').waitFor({ state: 'attached' })

    expect(await page.locator('#count').textContent()).toBe('1')
    const stacks = {
      '#count': 'button#count@App < App',
      '#memo': 'p#memo@Memo < Memo@App < App',
      '#cloned': 'a#cloned@App < App',
    }
    expect(await stacksOf(page, sandbox, stacks)).toEqual(stacks)
  },
)

test.each(STACKS)(
  'under %s a stack trace maps to the right line and column',
  async (_, stack, plugins) => {
    const server = await serve(fixtureApp({ stack, plugins, files }))
    const page = await openPage(server.url)
    const [error] = await Promise.all([
      page.waitForEvent('pageerror'),
      page.locator('#throw').dispatchEvent('click'),
    ])
    const [, line, column] = /App\.tsx[^:]*:(\d+):(\d+)/.exec(error.stack)!.map(Number)

    const { text } = await server.request('GET', '/src/App.tsx')
    const map = new TraceMap(Buffer.from(/base64,(\S+)\s*$/.exec(text)![1], 'base64').toString())
    const original = originalPositionFor(map, { line, column: column - 1 })
    expect(`${original.line}:${original.column + 1}`).toBe(positionOf(APP, 'new Error'))
    expect(map.sourcesContent).toEqual([APP])
  },
)
