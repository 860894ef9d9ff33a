import { expect, test } from 'vitest'
import { gestureMismatch } from '../../../model/proof/gesture-check.ts'
import { el, visit } from '../../support/page-tree.ts'

const WRONG_ORDER = 'The elements are not in the order that was asked for.'
const WRONG_REMOVAL = 'The element is not the one thing that is gone.'

const red = { look: { color: 'red' } }
const item = (name, ...parts) => el('li', name, { annotated: name === 'B' }, ...parts)
const [a, b, c, d] = ['A', 'B', 'C', 'D'].map((name) => item(name))
const title = (...parts) => el('h1', 'Cart', ...parts)
const page = (items, heading = title()) => [heading, el('ul', ...items)]

const moveTo = (index) => ({ kind: 'move', from: { index: 1 }, to: { index } })
const [remove, retext, restyle] = ['remove', 'retext', 'restyle'].map((kind) => ({ kind }))

function mismatchOf(gesture, after, { before = page([a, b, c, d]), pageProblem = null } = {}) {
  const visits = { before: visit(before), after: visit(after), again: visit(before) }
  return gestureMismatch(visits, gesture, pageProblem)
}

test.each([
  ['a move down', moveTo(3), page([a, c, d, b])],
  ['a move up', moveTo(0), page([b, a, c, d])],
  ['a move that restyles the new last sibling', moveTo(3), page([a, c, item('D', red), b])],
  ['a removal', remove, page([a, c, d])],
  ['a removal of all uses', { ...remove, all: true }, page([])],
  ['a new text', retext, page([a, item('New'), c, d])],
  [
    'a new text that is also a label',
    retext,
    page([a, item('New'), c, d], title({ attributes: { title: 'New' } })),
  ],
  ['a new style', restyle, page([a, item('B', red), c, d])],
  [
    'a new style for all uses',
    { ...restyle, all: true },
    page([item('A', red), item('B', red), c, d]),
  ],
  [
    'a new style beside a clock',
    restyle,
    page([a, item('B', red), c, d], title('10:01', { unstable: 'text' })),
  ],
])('the page shows what was asked after %s', (_, gesture, after) => {
  expect(mismatchOf(gesture, after)).toBeUndefined()
})

test.each([
  ['a move falls one place short', moveTo(3), page([a, c, b, d]), WRONG_ORDER],
  ['a move also swaps two others', moveTo(3), page([c, a, d, b]), WRONG_ORDER],
  [
    'a move of all uses has the wrong order',
    { ...moveTo(3), all: true },
    page([b, a, c, d]),
    WRONG_ORDER,
  ],
  ['another element is removed', remove, page([a, b, d]), WRONG_REMOVAL],
  ['two elements are removed', remove, page([a, d]), WRONG_REMOVAL],
  ['the whole list is removed', remove, title(), WRONG_REMOVAL],
  [
    'a removal changes something outside the list',
    remove,
    page([a, c, d], title(red)),
    'It also changed the color of <h1> “Cart”.',
  ],
  [
    'a new text shows elsewhere too',
    retext,
    page([a, item('New'), c, d], title('New')),
    'It also changed the text of <h1> “Cart”.',
  ],
  [
    'a new style reaches a sibling',
    restyle,
    page([item('A', red), item('B', red), c, d]),
    'It also changed the color of <li> “A”.',
  ],
  [
    'a new style changes a label elsewhere',
    restyle,
    page([a, item('B', red), c, d], title({ attributes: { title: 'New' } })),
    'It also changed the [title] of <h1> “Cart”.',
  ],
])('the page does not show what was asked when %s', (_, gesture, after, expected) => {
  expect(mismatchOf(gesture, after)).toBe(expected)
})

test.each([false, true])('a wrong text in the page is the mismatch, with "all" %s', (all) => {
  const [after, pageProblem] = [page([a, item('Now'), c, d]), 'Its text is “Now”.']
  expect(mismatchOf({ ...retext, all }, after, { pageProblem })).toBe(pageProblem)
})

test('beside a clock, a removal is judged by the number of children', () => {
  const before = page([item('10:00', { unstable: 'text' }), b, c])
  expect(mismatchOf(remove, page([item('10:01'), c]), { before })).toBeUndefined()
  expect(mismatchOf(remove, page([item('10:01')]), { before })).toBe(WRONG_REMOVAL)
})
