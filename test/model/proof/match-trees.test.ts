import { expect, test } from 'vitest'
import { matchTrees } from '../../../model/proof/match-trees.ts'
import { el, visit } from '../../support/page-tree.ts'

/** Marks the element to follow in the earlier page, and the one that it must be paired with in the later page. */
const it = { annotated: true }
const title = el('h1', 'Cart')
const row = (name, ...parts) => el('li', el('b', name), el('button', 'Remove', ...parts))
const rows = (word) =>
  Array.from({ length: 100 }, (_, at) => el('p', `${word} ${at}`, { annotated: at === 70 }))

function partnerOf(before, after) {
  const [earlier, later] = [visit(before), visit(after)]
  return matchTrees(earlier.tree, later.tree).get(earlier.targets[0])
}

test.each([
  ['a sibling is added before it', [el('p', 'Tea', it)], [el('p', 'Milk'), el('p', 'Tea', it)]],
  [
    'it moves to another parent',
    [el('nav', title, el('a', 'Help', it)), el('footer')],
    [el('nav', title), el('footer', el('a', 'Help', it))],
  ],
  ['its tag and text both change', [title, el('p', 'Tea', it)], [title, el('b', 'Milk', it)]],
  [
    'it is reworded and a sibling is added',
    [el('p', 'Free delivery from 30 €', it)],
    [el('p', 'Returns are easy'), el('p', 'Free delivery from 50 €', it)],
  ],
  [
    'only its class tells it from a new sibling',
    [el('p.total', 'Sum', it)],
    [el('p.tax', 'VAT'), el('p.total', 'Total', it)],
  ],
  [
    'its row of a list moves',
    el('ul', row('Tea', it), row('Milk'), row('Rice')),
    el('ul', row('Milk'), row('Rice'), row('Tea', it)),
  ],
  [
    'it is the second of three identical elements',
    [el('hr'), el('hr', it), el('hr')],
    [title, el('hr'), el('hr', it), el('hr')],
  ],
  ['it has no text and gets a wrapper', [title, el('img', it)], [title, el('a', el('img', it))]],
  ['it has no text and loses a wrapper', [title, el('a', el('img', it))], [title, el('img', it)]],
  [
    'its text occurs twice and it loses a wrapper',
    [el('nav', el('a', 'Help')), el('footer', title, el('div', el('a', 'Help', it)))],
    [el('nav', el('a', 'Help')), el('footer', title, el('a', 'Help', it))],
  ],
  ['all of a hundred siblings are reworded', rows('Row'), rows('Line')],
])('an element is followed when %s', (_, before, after) => {
  expect(partnerOf(before, after)).toBe(visit(after).targets[0])
})

test.each([
  ['a similar sibling stays', [el('p', 'Green tea', it), el('p', 'Tea')], [el('p', 'Tea')]],
  ['other rows have the same button', el('ul', row('Tea', it), row('Milk')), el('ul', row('Milk'))],
  ['its parent has the same tag and stays', el('div.card', el('div.spinner', it)), el('div.card')],
  ['unrelated elements take its place', [el('p', 'Tea', it)], [el('img'), el('input')]],
])('a removed element is paired with nothing when %s', (_, before, after) => {
  expect(partnerOf(before, after)).toBeUndefined()
})
