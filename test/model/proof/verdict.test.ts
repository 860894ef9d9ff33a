import { describe, expect, test } from 'vitest'
import { formatDifference, formatOtherChange } from '../../../model/proof/format-proof.ts'
import { judgeVisits } from '../../../model/proof/verdict.ts'
import { el, visit } from '../../support/page-tree.ts'

const annotated = { annotated: true }
const hidden = { box: null }
const [black, red] = [{ look: { color: 'black' } }, { look: { color: 'red' } }]
const [title, banner, footer] = [el('h1', 'Cart'), el('aside', 'Sale'), el('footer', 'Help')]

const pay = (...parts) => el('button', 'Pay', annotated, ...parts)
const card = (...parts) => el('section', annotated, ...parts)
const icon = (...parts) => el('img', { attributes: { src: '/bin.svg' } }, ...parts)
const row = (name, ...parts) => el('li', el('b', name), el('button', 'Remove', ...parts))

/** Judges a change. Unless `again` is given, the second load of the earlier commit equals the first. */
const judge = (before, after, again = before) =>
  judgeVisits({ before: visit(before), after: visit(after), again: visit(again) })

const outcomeOf = ({ verdict, reason, elements }) => ({
  verdict,
  reason,
  differences: elements.flatMap((it) => it.differences).map(formatDifference),
})

describe('changed', () => {
  test.each([
    ['has a new text', pay(), pay('Buy'), ['text “Pay” → “Buy”']],
    ['has a new colour', pay(black), pay(red), ['color black → red']],
    ['has a new tag', pay(), el('a', 'Pay'), ['tag button → a']],
    ['is now disabled', pay(), pay({ attributes: { disabled: '' } }), ['[disabled] none → set']],
    ['is gone', [title, pay()], [title], ['removed']],
    ['is gone with its parent', [title, el('form', pay(), el('input'))], [title], ['removed']],
    [
      'is gone from a list whose other rows have the same button',
      el('ul', row('Tea'), row('Milk', annotated), row('Rice')),
      el('ul', row('Tea'), row('Rice')),
      ['removed'],
    ],
    [
      'is now hidden',
      [title, pay({ look: { display: 'block' } })],
      [title, pay({ look: { display: 'none' } }, hidden)],
      ['display block → none'],
    ],
    [
      'has swapped places with a sibling',
      [title, pay()],
      [pay(), title],
      ['moved', 'position 0, 20 → 0, 0'],
    ],
    [
      'has less contrast with what is behind it',
      pay({ closeUp: { contrast: 7 } }),
      pay({ closeUp: { contrast: 2.5 } }),
      ['contrast 7:1 → 2.5:1'],
    ],
    [
      'is placed elsewhere by the layout of its parent',
      el('div', { look: { 'justify-content': 'start' } }, pay()),
      el('div', { look: { 'justify-content': 'end' } }, pay({ box: [60, 0, 100, 20] })),
      ['position 0, 0 → 60, 0'],
    ],
    [
      'is centred by a new wrapper',
      pay(),
      el('div', pay({ box: [40, 0, 100, 20] })),
      ['moved', 'position 0, 0 → 40, 0'],
    ],
    [
      'has a new size through a style of its own',
      pay({ look: { width: 'auto' } }),
      pay({ look: { width: '200px' }, box: [0, 0, 200, 20] }),
      ['width auto → 200px', 'size 100×20 → 200×20'],
    ],
    [
      'inherits a new colour from outside',
      el('main', black, pay(black)),
      el('main', red, pay(red)),
      ['color black → red'],
    ],
    [
      'passes a new colour on to its child, which is named once',
      card(black, el('p', 'Tea', black)),
      card(red, el('p', 'Tea', red)),
      ['color black → red'],
    ],
    [
      'has a child with a new text',
      card(el('p', 'Tea')),
      card(el('p', 'Milk')),
      ['<p> “Tea”: text “Tea” → “Milk”'],
    ],
    [
      'has a new child',
      card(title),
      card(title, banner),
      ['<aside> “Sale”: added', 'size 100×20 → 100×40'],
    ],
    [
      'has lost a child',
      card(title, banner),
      card(title),
      ['<aside> “Sale”: removed', 'size 100×40 → 100×20'],
    ],
    [
      'has a new colour, though its text is a clock',
      pay('10:00', black, { unstable: 'text' }),
      pay('10:01', red, { unstable: 'text' }),
      ['color black → red'],
    ],
    [
      'has a new colour, though its children come and go',
      card(black, { unstable: 'children' }, el('p', 'Tea')),
      card(red, { unstable: 'children' }, el('p', 'Milk')),
      ['color black → red'],
    ],
    [
      'has a new text beside a clock',
      [el('time', '10:00', { unstable: 'text' }), pay()],
      [el('time', '10:01', { unstable: 'text' }), pay('Buy')],
      ['text “Pay” → “Buy”'],
    ],
    [
      'is the whole page, and anything in it differs',
      [title, footer],
      [title, el('footer', 'About')],
      ['<footer> “Help”: text “Help” → “About”'],
    ],
  ])('the annotated element %s', (_, before, after, differences) => {
    expect(outcomeOf(judge(before, after))).toEqual({
      verdict: 'changed',
      reason: null,
      differences,
    })
  })

  test('one changed element of several is enough, and each has its own differences', () => {
    const { verdict, elements } = judge([card(title), pay()], [card(title), pay('Buy')])
    expect(verdict).toBe('changed')
    expect(elements.map(({ label, differences }) => [label, differences.length])).toEqual([
      ['<section> “Cart”', 0],
      ['<button> “Pay”', 1],
    ])
  })
})

describe('unchanged', () => {
  test.each([
    ['nothing differs', [title, pay()], [title, pay()]],
    ['only its classes differ', pay(), el('button.primary', 'Pay')],
    ['a new banner pushes it down', [title, pay()], [banner, title, pay()]],
    ['the element above it is gone', [title, banner, pay()], [title, pay()]],
    ['a neighbour squeezes it', [title, pay()], [title, pay({ box: [0, 20, 50, 20] })]],
    ['only its neighbour has a new text', [title, pay()], [el('h1', 'Basket'), pay()]],
    ['the two elements above it swap places', [title, banner, pay()], [banner, title, pay()]],
    ['its parent has a new tag', el('div', pay()), el('nav', pay())],
    ['it gets a wrapper', [title, pay()], [title, el('div', pay())]],
    ['it loses a wrapper', [title, el('div', pay())], [title, pay()]],
    ['it has no text and gets a wrapper', [title, icon(annotated)], [title, el('div', icon())]],
    ['it has no text and loses a wrapper', [title, el('div', icon(annotated))], [title, icon()]],
    ['its content gets a wrapper', card(title, banner), card(el('div', title, banner))],
    ['it gets a hidden child', card(title), card(title, el('p', 'Error', hidden))],
    ['it loses a hidden child', card(title, el('p', 'Error', hidden)), card(title)],
    [
      'a hidden child has a new text',
      card(title, el('p', 'Error', hidden)),
      card(title, el('p', 'Oops', hidden)),
    ],
    [
      'its parent has a new layout that leaves it in place',
      el('div', { look: { gap: '0px' } }, pay(), footer),
      el('div', { look: { gap: '8px' } }, pay(), footer),
    ],
    [
      'it is pushed down in a parent that has a new style but the same layout',
      el('div', { look: { opacity: '1' } }, pay()),
      el('div', { look: { opacity: '0.9' } }, banner, pay()),
    ],
    [
      'it is shifted by a parent whose layout a timer changes',
      el('div', { look: { padding: '0px' }, unstable: 'all' }, pay()),
      el('div', { look: { padding: '8px' }, unstable: 'all' }, pay({ box: [8, 8, 100, 20] })),
    ],
    [
      'a row with the same button is added above its row',
      el('ul', row('Tea', annotated, red), row('Milk', black)),
      el('ul', row('Rice', black), row('Tea', red), row('Milk', black)),
    ],
    [
      'another row with the same button is gone',
      el('ul', row('Tea'), row('Milk', annotated), row('Rice')),
      el('ul', row('Milk'), row('Rice')),
    ],
    [
      'a button with the same text and another class is added before it',
      [title, pay(black)],
      [title, el('button.express', 'Pay', red), pay(black)],
    ],
    [
      'all its styles were read in one load and only a few in the other',
      pay(black, { closeUp: { styles: { color: 'black', cursor: 'pointer' }, contrast: 7 } }),
      pay(black),
    ],
  ])('the annotated element is as it was when %s', (_, before, after) => {
    expect(outcomeOf(judge(before, after))).toEqual({
      verdict: 'unchanged',
      reason: null,
      differences: [],
    })
  })
})

describe('what the page changes by itself is not attributed to the change', () => {
  const [tea, milk, rice] = ['Tea', 'Milk', 'Rice'].map((name) => el('p', name))
  test.each([
    ['a timer changes its text', pay('10:00', { unstable: 'text' }), pay('10:01')],
    ['a timer was seen only after the change', pay('10:00'), pay('10:01', { unstable: 'text' })],
    ['a timer changes its style', pay(black, { unstable: 'all' }), pay(red)],
    ['a timer adds to its children', card({ unstable: 'children' }, tea), card(tea, milk)],
    [
      'a timer restyles an ancestor',
      el('main', { unstable: 'all' }, el('div', pay(black))),
      el('main', el('div', pay(red))),
    ],
    ['a timer removes it', [title, el('div', { unstable: 'children' }, pay())], [title, el('div')]],
    ['each load has another text', pay('No. 1'), pay('No. 2'), pay('No. 3')],
    ['each load has another colour', pay(black), pay(red), pay({ look: { color: 'blue' } })],
    ['each load has more children', card(tea), card(tea, milk), card(tea, milk, rice)],
    [
      'each load shuffles its children',
      card(tea, milk, rice),
      card(rice, tea, milk),
      card(milk, tea, rice),
    ],
    ['only the first load has it', [title, pay()], [title], [title]],
  ])('%s', (_, ...loads) => {
    expect(outcomeOf(judge(...loads))).toEqual({
      verdict: 'unverified',
      reason: 'It changes by itself, so what differs may not be from this change.',
      differences: [],
    })
  })
})

describe('errors, requests and navigation', () => {
  const blank = visit(el('div')).tree
  const withoutButton = visit(title).tree
  const boom = 'TypeError: cart is undefined'
  const offline = 'TypeError: Failed to fetch'

  // In each row the annotated button also has a new text, so the verdict is `changed` unless the row prevents it.
  test.each([
    [
      'a new error breaks the page, and its stack is left out',
      { after: { thrown: [`${boom}\n    at Cart`] } },
      'broken',
      `The page now throws: ${boom}`,
    ],
    [
      'a page that goes blank is broken',
      { after: { tree: blank } },
      'broken',
      'The page is now blank.',
    ],
    [
      'a new error counts though the element was not found',
      { before: { targets: [null] }, after: { thrown: [boom] } },
      'broken',
      `The page now throws: ${boom}`,
    ],
    [
      'an error that was there before, with other numbers and another stack, is not new',
      {
        before: { thrown: ['No answer from port 5173\n at a'] },
        after: { thrown: ['No answer from port 61000\n at b'] },
      },
      'changed',
      null,
    ],
    [
      'an error that the second load of the earlier commit throws too is not new',
      { after: { thrown: [boom] }, again: { thrown: [boom] } },
      'changed',
      null,
    ],
    ['an error that is only logged breaks nothing', { after: { logged: [boom] } }, 'changed', null],
    [
      'a blocked request that throws nothing is no obstacle',
      { after: { blocked: ['POST /track'] } },
      'changed',
      null,
    ],
    [
      'a fetch that fails because it was blocked is not blamed on the change',
      { after: { blocked: ['POST /graphql'], thrown: [offline] } },
      'unverified',
      expect.stringMatching(/now sends POST \/graphql, which was blocked.*proof\.allowRequests/),
    ],
    [
      'a blocked request does not excuse another error',
      { after: { blocked: ['POST /graphql'], thrown: [boom, offline] } },
      'broken',
      `The page now throws: ${boom}`,
    ],
    [
      'a request that was blocked before too does not excuse a newly failing fetch',
      {
        before: { blocked: ['POST /track'] },
        after: { blocked: ['POST /track'], thrown: [offline] },
      },
      'broken',
      `The page now throws: ${offline}`,
    ],
    [
      'an element that was not found suggests a login',
      { before: { targets: [null] } },
      'unverified',
      expect.stringMatching(/^The element was not found on \/cart .*proof\.storageState/),
    ],
    [
      'an element that was not found names a blocked request',
      { before: { targets: [null], blocked: ['POST /graphql'] } },
      'unverified',
      expect.stringMatching(/not found .*It sends POST \/graphql.*proof\.allowRequests/),
    ],
    [
      'a page that was already blank is not broken by the change',
      { before: { tree: blank, targets: [0] }, after: { tree: blank } },
      'unverified',
      'The page was blank before the change too.',
    ],
    [
      'a page that was already blank has its error named',
      {
        before: { tree: blank, targets: [null], thrown: [`${boom}\n at Cart`] },
        after: { tree: blank, thrown: [boom] },
      },
      'unverified',
      `The page was blank before the change too. It throws: ${boom}`,
    ],
    [
      'a page that now redirects is not compared with the page that it goes to',
      { after: { path: '/login' } },
      'unverified',
      'After the change the page goes to /login, not /cart.',
    ],
    [
      'an element behind a click that no longer does anything is not called removed',
      { before: { clicks: [true] }, after: { tree: withoutButton, clicks: [false] } },
      'unverified',
      'After the change, the clicks that led to the element no longer lead there.',
    ],
    [
      'an element behind a click that cannot be repeated is not called removed',
      { before: { clicks: [true, true] }, after: { tree: withoutButton, clicks: [true] } },
      'unverified',
      'After the change, the clicks that led to the element no longer lead there.',
    ],
    [
      'an element that is gone while the clicks work as before was removed',
      { before: { clicks: [false, true] }, after: { tree: withoutButton, clicks: [false, true] } },
      'changed',
      null,
    ],
    [
      'a click that no longer does anything does not matter if the element is there',
      { before: { clicks: [true] }, after: { clicks: [false] } },
      'changed',
      null,
    ],
    [
      'a change to the one element that was found comes with a caveat',
      { before: { targets: [2, null] } },
      'changed',
      'Not all of its elements were found.',
    ],
    [
      'no change to the one element that was found says nothing of the other',
      { before: { targets: [1, null] } },
      'unverified',
      'Not all of its elements were found.',
    ],
  ])('%s', (_, { before, after, again }, verdict, reason) => {
    const proof = judgeVisits({
      before: visit([title, pay()], before),
      after: visit([title, pay('Buy')], after),
      again: visit([title, pay()], { ...before, ...again }),
    })
    expect(proof).toMatchObject({ verdict, reason })
  })

  test('each new console error is listed once, and old ones are not', () => {
    const { consoleErrors } = judgeVisits({
      before: visit(pay(), { logged: ['Old'] }),
      after: visit(pay(), { thrown: [boom], logged: ['Old', 'Rare', 'No key 1', 'No key 2'] }),
      again: visit(pay(), { logged: ['Rare'] }),
    })
    expect(consoleErrors).toEqual([boom, 'No key 1'])
  })
})

describe('other elements', () => {
  test('one that changed is listed with its source, and a clock and an inheriting child are not', () => {
    const page = (color, time) => [
      el('nav', color, el('a', 'Home', color)),
      el('time', time, { unstable: 'text' }),
      pay(color),
    ]
    const sources = { 1: { filePath: 'src/Nav.tsx', lineNumber: 4, columnNumber: 3 } }
    const { others, otherCount } = judgeVisits({
      before: visit(page(black, '10:00')),
      after: visit(page(red, '10:01')),
      again: visit(page(black, '10:02'), { sources }),
    })
    expect(others.map(formatOtherChange)).toEqual([
      '<nav> “Home” at src/Nav.tsx:4:3: color black → red',
    ])
    expect(otherCount).toBe(1)
  })

  test('if many elements changed, twenty are listed and all are counted', () => {
    const page = (color) => [
      pay(),
      ...Array.from({ length: 25 }, (_, at) => el('p', `Row ${at}`, color)),
    ]
    const { verdict, others, otherCount } = judge(page(black), page(red))
    expect([verdict, others.length, otherCount]).toEqual(['unchanged', 20, 25])
  })
})
