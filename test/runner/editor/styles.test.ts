import { describe, expect, test } from 'vitest'
import { addGesture, editedApp, restyle, styleOf } from '../../support/editing.ts'
import { inspect } from '../../support/fixture-app.ts'

const ROSE = 'rgb(190, 18, 60)'
const GREEN = 'rgb(10, 125, 85)'
const BLUE = 'rgb(1, 2, 203)'

/** Columns of `rows`: title, selector, new style values, expected added source lines, and the gesture's `all` flag. */
function testChanges(app, rows) {
  test.each(rows)('%s', async (_, selector, values, added, all) => {
    const { page, lines, reason } = await app.change(selector, restyle(values, all === true))
    expect([reason, lines.filter((it) => it.startsWith('+ ')).map((it) => it.slice(2))]).toEqual([
      '',
      added,
    ])
    for (const [property, value] of Object.entries(values))
      await expect.poll(() => styleOf(page.locator(selector), property)).toBe(value)
  })
}

describe('with stylesheets and CSS-in-JS', () => {
  const app = editedApp({ app: 'styles' })

  testChanges(app, [
    ['a declaration keeps its unit', 'h1', { 'font-size': '24px' }, ['font-size: 1.5rem;']],
    ['a colour becomes the variable that has it', 'h1', { color: ROSE }, ['color: var(--danger);']],
    ['a new property joins the rule', 'h1', { 'text-align': 'right' }, ['text-align: right;']],
    [
      'an important declaration stays so',
      '.loud',
      { 'font-weight': '300' },
      ['font-weight: 300 !important;'],
    ],
    [
      'a shared rule is left for a style prop',
      '#note',
      { padding: '9px' },
      ['<p id="note" className="note" style={{ padding: 9 }}>'],
    ],
    ['"all of them" changes the shared rule', '#note', { padding: '9px' }, ['padding: 9px;'], true],
    [
      'two properties make one style prop',
      '#plain',
      { color: BLUE, gap: '2px' },
      [`<p id="plain" style={{ color: '#0102cb', gap: 2 }}>Plain</p>`],
    ],
    [
      'a key of a style object is replaced',
      '#inline',
      { 'margin-top': '7px' },
      [`<p id="inline" style={{ marginTop: 7, color: 'navy' }}>`],
    ],
    [
      'a nested rule of a Sass module is changed',
      '#name',
      { 'font-size': '19px' },
      ['font-size: 19px;'],
    ],
    ['a styled-components block is changed', '#price', { margin: '5px' }, ['margin: 5px;']],
    [
      'a shared block is left for a style prop',
      '#tag',
      { 'font-size': '13px' },
      ['<Tag id="tag" style={{ fontSize: 13 }}>One</Tag>'],
    ],
    [
      'an Emotion object is changed',
      '#chip',
      { 'border-radius': '6px' },
      ["const Chip = emotion.span({ borderRadius: '6px' })"],
    ],
    [
      'a value that depends on props is kept',
      '#state',
      { color: BLUE },
      [`<State id="state" $isOn style={{ color: '#0102cb' }}>`],
    ],
    [
      'what a library draws gets a nested rule',
      '.ant-card-body',
      { padding: '3px', color: BLUE },
      ['&& .ant-card-body {', 'padding: 3px;', '}', '& .ant-card-body {', 'color: #0102cb;', '}'],
    ],
  ])

  test('origins have the winning declaration and the variable that it uses', async () => {
    const { styles } = await app.originsOf('h1')
    expect(styles.map((it) => [it.property, it.rule, app.written(it)])).toEqual([
      ['color', '.title', 'src/page.css color: var(--brand);'],
      ['font-size', '.title', 'src/page.css font-size: 2rem;'],
      ['--brand', ':root', 'src/page.css --brand: #0a7d55;'],
    ])
  })

  test('a declaration that has changed since the note is not written over', async () => {
    const id = await addGesture(
      await app.open(),
      app.server,
      'h1',
      restyle({ 'font-size': '24px' }),
    )
    app.sandbox.write({ 'src/page.css': app.sandbox.read('src/page.css').replace('2rem', '3rem') })
    const { reason, lines } = await app.apply(id)
    expect([reason, lines.at(-1)]).toEqual([
      expect.stringContaining('has changed since'),
      '+ font-size: 3rem;',
    ])
  })

  test.each(['red; } body { display: none', 'url(//example.test/a)', '`${alert(1)}`'])(
    'the value %s is refused',
    async (color) => {
      const { status, lines } = await app.change('#price', restyle({ color }))
      expect([status, lines]).toEqual([409, []])
    },
  )
})

describe('with Tailwind 4', () => {
  const app = editedApp({ app: 'tailwind', plugins: 'react(), tailwind(), pinloop()' })

  testChanges(app, [
    [
      'a class on the scale takes the old one’s place',
      'h1',
      { 'font-size': '24px' },
      ['<h1 className="px-2 py-1 text-2xl text-gray-900">Title</h1>'],
    ],
    [
      'a value off the scale is arbitrary',
      'h1',
      { 'font-size': '23px' },
      ['<h1 className="px-2 py-1 text-[23px] text-gray-900">Title</h1>'],
    ],
    [
      'a colour of the theme has its name',
      'h1',
      { color: GREEN },
      ['<h1 className="px-2 py-1 text-xl text-brand">Title</h1>'],
    ],
    [
      'one class replaces those of the sides',
      'h1',
      { padding: '12px' },
      ['<h1 className="p-3 text-xl text-gray-900">Title</h1>'],
    ],
    [
      'a class inside cn is changed',
      '#joined',
      { 'font-weight': '300' },
      [`<p id="joined" className={cn('m-1', isWide && 'font-light')}>`],
    ],
    [
      'the breakpoint in force is changed',
      '#wide',
      { 'font-size': '20px' },
      ['<p id="wide" className="text-sm md:text-xl">'],
    ],
    [
      'an element with no class gets one',
      '#bare',
      { 'text-align': 'center' },
      ['<p id="bare" className="text-center">Bare</p>'],
    ],
    [
      'a shared component gets a class at this use',
      '#calm',
      { 'background-color': GREEN },
      ['<Button id="calm" tone="calm" className="bg-brand">'],
    ],
    [
      '"all of them" changes the variant in cva',
      '#calm',
      { 'background-color': GREEN },
      ["variants: { tone: { calm: 'bg-brand', loud: 'bg-red-600' } },"],
      true,
    ],
  ])

  test('the origin of a style is its class', async () => {
    const { styles } = await app.originsOf('#calm')
    const background = styles.find(({ property }) => property === 'background-color')
    expect([background.rule, app.written(background)]).toEqual([
      'bg-gray-100',
      expect.stringMatching(/^src\/App.tsx bg-gray-100'/),
    ])
  })

  test("the project's own tokens come first", async () => {
    const target = await inspect(await app.open(), 'h1')
    const { tokens } = (await app.server.api('POST', '/gestures/tokens', { target })).json()
    expect(tokens.color[0].name).toBe('brand')
  })
})

describe('with Tailwind 3', () => {
  const app = editedApp({ app: 'tailwind3', stack: 'tailwind3' })
  const title = (first, second) => [
    `return <h1 className={clsx('${first}', '${second}')}>Title</h1>`,
  ]

  testChanges(app, [
    ['the default scale is used', 'h1', { padding: '16px' }, title('p-4 text-xl', 'text-gray-900')],
    [
      'the config’s values are used',
      'h1',
      { padding: '22px', color: GREEN },
      title('p-gutter text-xl', 'text-brand'),
    ],
    [
      'a step that only version 4 has is arbitrary',
      'h1',
      { padding: '52px', color: BLUE },
      title('p-[52px] text-xl', 'text-[#0102cb]'),
    ],
  ])
})
