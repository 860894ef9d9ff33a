import { describe, expect, test } from 'vitest'
import { fixtureApp, serve, sharedApp } from '../support/fixture-app.ts'
import {
  annotate,
  button,
  noteField,
  pick,
  pin,
  pinOffset,
  pointAt,
  save,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'

const openPage = withBrowser()

describe('with UI kits', () => {
  const app = sharedApp({ app: 'kits' })

  test.each(['radix-dialog', 'mui-dialog', 'headless-dialog', 'radix-menu'])(
    'a note can be typed in a %s, which stays open',
    async (name) => {
      const page = await openPage(`${app.server.url}/${name}`)
      await page.locator('#inside').waitFor({ timeout: 45_000 })
      await annotate(page, page.locator('#inside'), 'A note with spaces')
      await pin(page, 1).click()
      await page.keyboard.type('And a reply')
      await page.keyboard.press('Enter')
      await expect
        .poll(app.annotations)
        .toMatchObject([{ note: 'A note with spaces', messages: [{ body: 'And a reply' }] }])
      await page.keyboard.press('Escape')
      expect(await page.locator('#inside').isVisible()).toBe(true)
      // After picking ends, Escape reaches the app again.
      await page.locator('#inside').click({ trial: true })
      await page.locator('#inside').evaluate((it) => it.closest<HTMLElement>('[tabindex]')!.focus())
      await page.keyboard.press('Escape')
      await page.locator('#inside').waitFor({ state: 'detached' })
    },
  )

  test('a tooltip stays while it is annotated', async () => {
    const page = await openPage(`${app.server.url}/radix-tooltip`)
    await pointAt(page, page.locator('#trigger'))
    await annotate(page, page.locator('#inside'), 'Reword')
    expect(await app.annotations()).toMatchObject([
      { targets: [{ element: { selector: '#inside' } }] },
    ])
  })
})

describe('on an awkward page', () => {
  const app = sharedApp({ app: 'awkward' })
  const open = async (path = '/') => {
    const page = await openPage(app.server.url + path)
    await page.locator('main').waitFor()
    return page
  }

  test.each([
    ['CSS :hover', '#submenu', (page) => page.hover('#hover-menu')],
    ['CSS :focus-within', '#focused', (page) => page.focus('#focusable')],
    ['the pointer leaving', '#entered', (page) => page.hover('#leave-menu')],
    ['blur', '#option', (page) => page.focus('#combo')],
    ['a click outside', '#popover', (page) => page.click('#pop')],
  ])('a menu that closes by %s stays while it is annotated', async (_, item, openMenu) => {
    const page = await open('/menus')
    await openMenu(page)
    await startPicking(page)
    await page.mouse.move(900, 500)
    await pick(page, page.locator(item))
    await noteField(page).click()
    await save(page, 'Reword')
    expect(await page.locator(item).isVisible()).toBe(true)
    expect(await app.annotations()).toMatchObject([
      { targets: [{ element: { selector: item, html: expect.not.stringContaining('pinloop') } }] },
    ])
  })

  test('once picking ends, the app learns that the pointer has left', async () => {
    const page = await open('/menus')
    await page.hover('#leave-menu')
    await startPicking(page)
    await page.mouse.move(900, 500)
    expect(await page.locator('#entered').isVisible()).toBe(true)
    await page.keyboard.press('Escape')
    await page.locator('#entered').waitFor({ state: 'detached' })
  })

  test('of two modal dialogs, a note can be typed in the one on top, and neither is touched before', async () => {
    const page = await open()
    await page.evaluate(async () => {
      await window.pinloop.list()
      document.body.insertAdjacentHTML(
        'beforeend',
        '<dialog id="upper"><p>Upper</p></dialog><dialog id="lower"><p>Lower</p></dialog>',
      )
      for (const dialog of [...document.querySelectorAll('dialog')].toReversed()) dialog.showModal()
    })
    expect(await page.locator('dialog > p:last-child').count()).toBe(2)
    await annotate(page, page.locator('#upper p'), 'On top')
    expect(await app.annotations()).toMatchObject([{ targets: [{ element: { text: 'Upper' } }] }])
  })

  test('animations hold still while picking, and all that was changed is put back', async () => {
    const page = await open('/menus')
    await page.hover('#hover-menu')
    const state = () =>
      page.evaluate(() => ({
        playing: document.getAnimations().map(({ playState }) => playState),
        rules: [...document.styleSheets[0].cssRules].map(({ cssText }) => cssText),
        html: document.body.outerHTML,
        sheets: document.adoptedStyleSheets.length,
      }))
    const before = await state()
    await startPicking(page)
    expect((await state()).playing).toEqual(['paused'])
    await page.keyboard.press('Escape')
    expect(await state()).toEqual(before)
  })

  test('what ignores the pointer, an SVG path, a shadow root and a nested frame can all be picked', async () => {
    const page = await open('/unreachable')
    const framed = page.frameLocator('[title=Outer]').frameLocator('iframe').locator('#framed')
    const ids = ['disabled', 'no-pointer', 'inert', 'floating', 'path', 'shadowed']
    await framed.waitFor()
    await startPicking(page)
    for (const element of [...ids.map((id) => page.locator(`#${id}`)), framed]) {
      await pick(page, element)
      await save(page, 'Here')
    }
    const annotations = await app.annotations()
    expect(annotations.map(({ targets }) => targets[0].element.selector)).toEqual(
      [...ids, 'framed'].map((id) => `#${id}`),
    )
    expect(annotations.at(-1).targets[0].source).toMatchObject({
      filePath: 'src/App.tsx',
      exact: true,
    })

    await page.reload()
    await expect.poll(() => pinOffset(pin(page, 6), page.locator('#shadowed'))).toBeLessThan(2)
    await expect.poll(() => pinOffset(pin(page, 7), framed)).toBeLessThan(2)
  })

  test('picking and typing set off none of the app’s listeners, Escape included', async () => {
    const page = await open()
    await page.evaluate(() => {
      window.heard = []
      for (const type of [
        'keydown',
        'keyup',
        'keypress',
        'input',
        'pointerdown',
        'pointerup',
        'mousedown',
        'click',
        'focusin',
      ]) {
        addEventListener(type, (event) => event.key !== 'Alt' && window.heard.push(type), true)
      }
    })
    await annotate(page, page.locator('#action'), 'jk/?')
    await button(page, 'Collect').click()
    expect(await page.evaluate('heard')).toEqual([])
    await page.keyboard.press('j')
    expect(await page.evaluate('heard')).toContain('keydown')
  })

  test('a click that comes before the overlay has loaded still picks', async () => {
    const page = await open()
    let release
    const loading = new Promise((resolve) => (release = resolve))
    await page.route('**/overlay/overlay-*', async (route) => (await loading, route.continue()))
    await page.keyboard.press('Alt+a')
    await page.click('#action')
    release()
    await save(page, 'Quick')
    expect(await app.annotations()).toMatchObject([
      { targets: [{ element: { selector: '#action' } }] },
    ])
  })

  test('the Enter that confirms a composition does not save', async () => {
    const page = await open()
    await startPicking(page)
    await pick(page, page.locator('#title'))
    const input = await page.context().newCDPSession(page)
    await input.send('Input.imeSetComposition', {
      text: 'にほん',
      selectionStart: 3,
      selectionEnd: 3,
    })
    await input.send('Input.dispatchKeyEvent', {
      type: 'keyDown',
      key: 'Enter',
      code: 'Enter',
      windowsVirtualKeyCode: 229,
    })
    await input.send('Input.insertText', { text: '日本' })
    await save(page, '!')
    expect(await app.annotations()).toMatchObject([{ note: '日本!' }])
  })

  test.each([
    ['Option+A outside a field', 'body', { key: 'å', altKey: true }, true],
    ['Option+A in a field', '#combo', { key: 'å', altKey: true }, false],
    ['Alt+A in a field', '#combo', { key: 'a', altKey: true }, true],
    ['AltGr+A on Linux', 'body', { key: 'ą', modifierAltGraph: true }, false],
    ['AltGr+A on Windows', 'body', { key: 'ą', altKey: true, ctrlKey: true }, false],
    ['Option+A on a Polish Mac', 'body', { key: 'ą', altKey: true }, false],
    ['Alt+Q on an AZERTY keyboard', 'body', { key: 'q', altKey: true }, false],
  ])('%s', async (_, where, init, toggles) => {
    const page = await open('/menus')
    const wasTaken = await page.locator(where).evaluate(
      (it, more) =>
        !it.dispatchEvent(
          new KeyboardEvent('keydown', {
            code: 'KeyA',
            bubbles: true,
            cancelable: true,
            ...more,
          }),
        ),
      init,
    )
    await page.evaluate(() => window.pinloop.list())
    expect([
      wasTaken,
      await page.getByRole('button', { name: 'Annotate', pressed: true }).count(),
    ]).toEqual([toggles, Number(toggles)])
  })

  test('the overlay looks the same when the app replaces and transforms its body, and resets everything', async () => {
    const page = await open()
    await page.evaluate(() => window.pinloop.list())
    const look = () =>
      page.getByRole('toolbar', { name: 'Pinloop' }).screenshot({ animations: 'disabled' })
    const before = await look()
    await page.addStyleTag({
      content: `html { font-size: 10px; direction: rtl } body { transform: scale(0.5) }
        * { all: unset !important; color: red !important; letter-spacing: 4px !important } head { display: none !important }`,
    })
    await page.evaluate(() =>
      document.documentElement.replaceChildren(document.head, document.createElement('body')),
    )
    expect((await look()).equals(before)).toBe(true)
  })
})

test('under a strict Content-Security-Policy with a nonce, the overlay works and causes no violation', async () => {
  const policy =
    "default-src 'none'; script-src 'nonce-abc'; style-src 'nonce-abc'; img-src 'self' data:; connect-src 'self' ws:; worker-src blob:"
  const server = await serve(
    fixtureApp({
      app: 'awkward',
      config: `html: { cspNonce: 'abc' }, server: { headers: { 'content-security-policy': "${policy}" } }`,
    }),
  )
  const page = await openPage(server.url)
  await annotate(page, page.locator('#title'), 'Strict')
  await button(page, 'Collect').click()
  await toast(page, 'Copied 1 annotation').waitFor()
  expect(await pinOffset(pin(page, 1), page.locator('#title'))).toBeLessThan(2)
  expect(page.problems).toEqual([])
})
