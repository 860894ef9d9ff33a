import { expect, test } from 'vitest'
import { sharedApp } from '../support/fixture-app.ts'
import {
  button,
  centreOf,
  drag,
  noteField,
  pick,
  pin,
  pinOffset,
  pointAt,
  save,
  startPicking,
  withBrowser,
} from '../support/page.ts'

const openPage = withBrowser()
const app = sharedApp({ app: 'awkward', plugins: 'react(), pinloop({ screenshots: false })' })

async function picking(tool?: string, options = {}) {
  const page = await openPage(app.server.url, options)
  await page.locator('#title').waitFor()
  await startPicking(page)
  if (tool) await button(page, tool).click()
  return page
}
const saved = async () => (await app.annotations()).at(-1)
const selectors = async () => (await saved()).targets.map(({ element }) => element.selector)
const markdown = async () => (await app.sandbox.cli(['export'])).stdout
const press = async (page, keys) => {
  for (const key of keys.split(' ')) await page.keyboard.press(key)
}

test('Ctrl or Cmd and a click adds elements to the note, and “Link element” to a saved one', async () => {
  const page = await picking()
  await pick(page, page.locator('#action'))
  await page.keyboard.type('Align')
  await page.click('#title', { modifiers: ['Control'] })
  await page.click('#intro', { modifiers: ['Meta'] })
  await page.click('#intro', { modifiers: ['Control'] })
  await save(page, ' these')
  expect([(await saved()).note, await selectors()]).toEqual(['Align these', ['#action', '#title']])

  await pin(page, 1).first().click()
  await button(page, 'Link element').click()
  await page.click('#wash')
  await expect.poll(selectors).toEqual(['#action', '#title', '#wash'])
  await expect.poll(() => pin(page, 1).count()).toBe(3)
  expect(await markdown()).toContain('### Element 3')
})

test('arrow keys go to the parent, a child and siblings, before the click and after it', async () => {
  const page = await picking()
  await pointAt(page, page.locator('#wash'))
  await press(page, 'ArrowUp ArrowRight ArrowDown ArrowRight Enter')
  await save(page, 'Before')
  expect(await selectors()).toEqual(['#cook'])
  await pick(page, page.locator('#fold'))
  await press(page, 'ArrowLeft Shift+ArrowLeft')
  await save(page, 'After')
  expect(await selectors()).toEqual(['#dry', '#wash'])
})

test('the breadcrumb chooses between the shared component and this one use', async () => {
  const page = await picking()
  for (const owner of ['Card', 'Column']) {
    await pick(page, page.locator('#dry'))
    await button(page, owner).click()
    await save(page, owner)
  }
  expect((await markdown()).match(/^Applies to: .*?(?=:\d)/gm)).toEqual([
    'Applies to: every use of Card, at src/Board.tsx',
    'Applies to: this one use of Card, at src/Board.tsx',
  ])
})

test('selected text is quoted, and its pin is placed at the selected occurrence', async () => {
  const page = await openPage(app.server.url)
  const end = await page.locator('#intro').evaluate((intro) => {
    getSelection()!.setBaseAndExtent(intro.firstChild!, 14, intro.firstChild!, 18)
    return getSelection()!.getRangeAt(0).getBoundingClientRect().right
  })
  await startPicking(page)
  await save(page, 'Plural')
  expect(await markdown()).toContain('Selected text: fish\n')
  await page.reload()
  await pin(page, 1).waitFor()
  expect((await pin(page, 1).boundingBox())!.x + 6).toBeCloseTo(end, 0)

  await startPicking(page)
  await button(page, 'Text').click()
  const { x, y, width, height } = (await page.locator('#title').boundingBox())!
  await drag(page, [x + 1, y + height / 2], [x + width - 40, y + height / 2])
  await save(page, 'Dragged')
  expect((await saved()).gesture).toMatchObject({ kind: 'text', quote: 'Team board' })
})

test('a dragged rectangle is kept as fractions of the element under it', async () => {
  const page = await picking()
  const { x, y } = (await page.locator('#dry').boundingBox())!
  await drag(page, [x + 40, y + 10], [x + 120, y + 30])
  await save(page, 'This part')
  const fraction = (value) => expect.closeTo(value, 1)
  expect(await saved()).toMatchObject({
    targets: [{ element: { selector: '#dry' } }],
    gesture: {
      kind: 'area',
      x: fraction(0.25),
      y: fraction(0.25),
      width: fraction(0.5),
      height: fraction(0.5),
    },
  })
})

test('a note can be about the page, which is code, or the whole project, which is general', async () => {
  const page = await picking('This page')
  await save(page, 'Page')
  await button(page, 'Whole project').click()
  await save(page, 'Project')
  expect(await app.annotations()).toMatchObject([
    { targets: [], page: { path: '/' }, artifact: 'code' },
    { targets: [], page: null, artifact: 'general' },
  ])
})

test('dragging reorders: it is previewed without touching the DOM, and worded as an instruction', async () => {
  const page = await picking('Move')
  const order = () =>
    page.locator('#todo li').evaluateAll((items) => items.map((it) => it.getBoundingClientRect().y))
  const [first, second, third] = await order()
  const html = await page.locator('#todo').innerHTML()
  await drag(page, await centreOf(page.locator('#wash')), await centreOf(page.locator('#fold')))
  await noteField(page).waitFor()
  expect([await order(), await page.locator('#todo').innerHTML()]).toEqual([
    [third, first, second],
    html,
  ])
  await save(page, '')
  expect(await order()).toEqual([first, second, third])
  expect((await saved()).gesture).toMatchObject({
    from: { parent: { selector: '#todo' }, index: 0, rect: { y: Math.round(first), width: 160 } },
    to: { parent: { selector: '#todo' }, index: 2, rect: { y: Math.round(third), width: 160 } },
  })
  expect(await markdown()).toMatch(
    /Instruction: Reorder this element from position 1 to position 3 in #todo \(src\/Board.tsx:\d+:\d+\)\./,
  )
})

test('dragging moves an element to another container, or shifts it', async () => {
  const page = await picking('Move')
  const [x, y] = await centreOf(page.locator('#cook'))
  await drag(page, await centreOf(page.locator('#fold')), [x, y - 10])
  await save(page, '')
  const from = await centreOf(page.locator('#action'))
  await drag(page, from, [from[0] + 80, from[1] + 4])
  await save(page, '')
  const text = await markdown()
  expect(text).toMatch(/Move this element from position 3 in #todo .* to position 2 in #done /)
  expect(text).toContain('Shift this element 80 px right and 4 px down')
})

test('text is edited in place, as old and new, and the page keeps its own', async () => {
  const page = await picking('Edit text')
  await pick(page, page.locator('#title'))
  await save(page, 'Our "board"')
  expect(await page.locator('#title').textContent()).toBe('Team board')
  expect(await markdown()).toContain(
    'Instruction: Change the text from "Team board" to "Our \\"board\\"".',
  )
})

test('sections name a note’s place, and their mode lights them up and picks only them', async () => {
  const page = await picking()
  await pick(page, page.locator('#dry'))
  await save(page, 'In a section')
  expect(await markdown()).toContain('Section: Board › todo (board)')
  await button(page, 'Sections').click()
  expect(await page.locator('.section').allTextContents()).toEqual([
    'Board',
    'Board › todo',
    'Board › done',
  ])
  await pick(page, page.locator('#cook'))
  await save(page, 'The section')
  expect(await selectors()).toEqual(['#done'])
})

test('the keyboard alone picks, moves and marks an area', async () => {
  const page = await picking()
  await press(page, 'Tab Enter')
  await save(page, 'By keys')
  expect(await selectors()).toEqual(['#action'])
  await press(page, 'Escape Alt+a 4 ArrowUp ArrowLeft ArrowDown ArrowDown Enter ArrowDown Enter')
  await save(page, '')
  expect((await saved()).gesture).toMatchObject({
    kind: 'move',
    from: { index: 0 },
    to: { index: 1 },
  })
  await press(page, 'Escape Alt+a 3 ArrowUp Enter ArrowLeft Enter')
  await save(page, 'An area')
  expect((await saved()).gesture).toMatchObject({ kind: 'area', x: 0, y: 0, height: 1 })
})

test('a finger taps to pick, adds an element, and drags a rectangle', async () => {
  const page = await openPage(app.server.url, { hasTouch: true })
  await button(page, 'Pinloop').tap()
  await button(page, 'Area').waitFor()
  await page.tap('#action')
  await button(page, 'Add an element').tap()
  await page.tap('#title')
  await noteField(page).fill('By touch')
  await button(page, 'Save').tap()
  await expect.poll(app.annotations).toHaveLength(1)
  expect(await selectors()).toEqual(['#action', '#title'])
  expect(await pinOffset(pin(page, 1).first(), page.locator('#action'))).toBeLessThan(2)

  await button(page, 'Area').tap()
  const [x, y] = await centreOf(page.locator('#dry'))
  const input = await page.context().newCDPSession(page)
  for (const [type, by] of [
    ['touchStart', -15],
    ['touchMove', 5],
    ['touchMove', 15],
  ] as const) {
    await input.send('Input.dispatchTouchEvent', { type, touchPoints: [{ x: x + by, y: y + by }] })
  }
  await input.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] })
  await save(page, 'An area')
  expect((await saved()).gesture.kind).toBe('area')
})
