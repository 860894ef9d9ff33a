import { execa } from 'execa'
import { describe, expect, test } from 'vitest'
import { fixtureApp, sharedApp } from '../support/fixture-app.ts'
import {
  annotate,
  button,
  clipboard,
  noteField,
  pick,
  pin,
  pinOffset,
  save,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'

const openPage = withBrowser()

describe.each([
  ['beside the plugin', 'react(), pinloop({ screenshots: false })'],
  ['without the plugin', 'react()'],
])('%s', (_, plugins) => {
  const app = sharedApp({ app: 'embedded', stack: 'root', plugins })
  async function open(path = '/', props?: object) {
    const page = await openPage(app.server.url + path)
    await page.locator('main').waitFor()
    if (props) await page.evaluate((it) => window.setProps(it), props)
    return page
  }

  test('under StrictMode there is one overlay, and Collect calls back after copying', async () => {
    const page = await open('/', { output: 'both' })
    await annotate(page, page.locator('#title'), 'Hello')
    expect(await page.locator('pinloop-overlay').count()).toBe(1)
    await button(page, 'Collect').click()
    await expect
      .poll(() => page.evaluate('window.collection'))
      .toMatchObject({ page: { path: '/' }, annotations: [{ note: 'Hello' }] })
    expect(await clipboard(page)).toMatch(/Note: Hello\nSource: src\/App\.tsx:\d+[^]*```json\n\{/)
    await page.evaluate(() => window.setProps({ output: 'json' }))
    await page.evaluate(() => window.pinloop.collect())
    expect(JSON.parse(await clipboard(page)).annotations).toHaveLength(1)
    expect(page.problems).toEqual([])
  })

  test('the hotkey, the app’s own toaster and `enabled` are obeyed', async () => {
    const page = await open('/', { hotkey: 'ctrl+shift+k', renderToaster: false })
    await button(page, 'Pinloop').waitFor()
    await page.keyboard.press('Alt+a')
    await page.keyboard.press('Control+Shift+K')
    await pick(page, page.locator('#title'))
    await save(page, 'Hello')
    await button(page, 'Collect').click()
    await page.locator('.own-toaster').getByText('Copied 1 annotation').waitFor()
    expect(await toast(page, 'Copied').count()).toBe(1)
    await page.evaluate(() => window.setProps({ enabled: false }))
    await page.locator('pinloop-overlay').waitFor({ state: 'detached' })
    expect(
      await page.evaluate(() => [typeof window.pinloop, document.adoptedStyleSheets.length]),
    ).toEqual(['undefined', 0])
  })

  test('with usePinloop an app builds its own trigger, form and list', async () => {
    const page = await open('/own')
    await button(page, 'Report').click()
    await expect
      .poll(() => page.evaluate(() => document.adoptedStyleSheets.length))
      .toBeGreaterThan(0)
    await page.click('#title')
    // `fill` enters text without a click or a key press, as dictation does.
    await page.getByLabel('About #title').fill('Mi')
    await page.keyboard.type('ne')
    await page.keyboard.press('Enter')
    await button(page, 'Mine is open').click()
    await button(page, 'Mine is resolved').waitFor()
    // A component that mounts later receives the existing annotations.
    await page.getByText('1 in all').waitFor()
    expect(await page.getByRole('toolbar').count()).toBe(0)
  })

  test('from a shell, a framed app is annotated, and all lines up as it scrolls, scales, reloads and navigates', async () => {
    const page = await open('/shell')
    const title = page.frameLocator('[title=App]').locator('#title')
    // Compare the pin with the element's position on screen as the browser measures it.
    const expectOnTitle = () => expect.poll(() => pinOffset(pin(page, 1), title)).toBeLessThan(2)
    await title.click()
    await startPicking(page)
    await pick(page, title)
    const [box, outline, card] = await Promise.all(
      [title, page.locator('.highlight'), page.locator('.composer')].map((it) => it.boundingBox()),
    )
    expect([outline!.x, outline!.width, card!.y]).toEqual(
      [box!.x, box!.width, box!.y + box!.height + 8].map((it) => expect.closeTo(it, -0.5)),
    )
    await save(page, 'In the frame')
    await page.keyboard.press('Escape')
    await expectOnTitle()
    expect(await page.frameLocator('[title=App]').locator('pinloop-overlay').count()).toBe(0)
    expect(await page.evaluate(() => window.pinloop.list())).toMatchObject([
      { page: { path: '/framed' }, targets: [{ source: { componentName: 'Framed' } }] },
    ])

    const frame = page.frames()[1]
    await frame.evaluate(() => scrollTo(0, 80))
    await expectOnTitle()
    await page.locator('[title=App]').evaluate((it) => (it.style.transform = 'scale(0.8)'))
    await expectOnTitle()
    await frame.goto(`${app.server.url}/framed?other`)
    await pin(page, 1).waitFor({ state: 'detached' })
    await frame.goto(`${app.server.url}/framed`)
    await expectOnTitle()
  })

  test('a frame from another origin gets a message that says so', async () => {
    const page = await open('/shell')
    await page
      .locator('iframe')
      .evaluate((it, port) => (it.src = `http://localhost:${port}/framed`), app.server.port)
    await page.getByText('This frame is from another origin').waitFor()
    await button(page, 'Annotate').click()
    expect(await noteField(page).count()).toBe(0)
  })
})

test('the component, the hook and init are safe in server rendering', async () => {
  const sandbox = fixtureApp({
    stack: 'root',
    files: {
      'render.js': `import { createElement as h } from 'react'
        import { renderToString } from 'react-dom/server'
        import { init } from 'pinloop'
        import { SourceAnnotator, usePinloop } from 'pinloop/react'
        init().destroy()
        const App = () => h('p', null, usePinloop().annotations.length, h(SourceAnnotator))
        console.log(renderToString(h(App)))`,
    },
  })
  expect(await execa(process.execPath, ['render.js'], { cwd: sandbox.root })).toMatchObject({
    stdout: '<p>0</p>',
    stderr: '',
  })
})
