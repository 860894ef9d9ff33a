import { expect, test } from 'vitest'
import { el, visit } from '../../support/page-tree.ts'

const treeOf = (...content) => visit(content).tree
const hidden = { box: null }

test.each([
  ['an empty root element', true, el('div')],
  ['only hidden text', true, el('p', 'Cart', hidden)],
  ['only a hidden picture', true, el('img', hidden)],
  ['text', false, el('div', el('p', 'Cart'))],
  ['only a canvas', false, el('canvas')],
  ['only a field', false, el('input')],
])('for a page with %s, being blank is %s', (_, isBlank, content) => {
  expect(treeOf(content).isBlank).toBe(isBlank)
})

test.each([
  [
    'other classes and styles',
    true,
    el('p.new', { look: { color: 'red' } }, el('b', 'A'), el('i')),
  ],
  ['another tag', false, el('div', el('b', 'A'), el('i'))],
  ['another text in a child', false, el('p', el('b', 'B'), el('i'))],
  ['its children in another order', false, el('p', el('i'), el('b', 'A'))],
  ['its children nested', false, el('p', el('b', 'A', el('i')))],
])('for an element with %s, having the same content is %s', (_, isSame, other) => {
  expect(treeOf(other).hashes[1] === treeOf(el('p', el('b', 'A'), el('i'))).hashes[1]).toBe(isSame)
})

test.each([
  ['its tag alone if it has no text', el('img'), '<img>'],
  ['the text of its children too', el('p', 'Total', el('b', '3 €')), '<p> “Total 3 €”'],
  ['the start of a long text', el('p', 'a'.repeat(99)), expect.stringMatching(/^<p> “a{30,40}…”$/)],
])('an element is labelled with %s', (_, content, label) => {
  expect(treeOf(content).label(1)).toEqual(label)
})

test('a subtree has the element and all its descendants, and neither its parent nor its sibling', () => {
  const tree = treeOf(el('ul', el('li'), el('li', el('b'))), el('p'))
  expect(tree.subtree(1)).toEqual([1, 2, 3, 4])
  expect([0, 1, 2, 3, 4, 5].filter((index) => tree.contains(1, index))).toEqual([1, 2, 3, 4])
})

test('an element without a box is rendered if a descendant is, as with "display: contents"', () => {
  const tree = treeOf(el('div', hidden, el('p', 'Cart')), el('div', hidden, el('p', hidden)))
  expect([tree.isRendered(1), tree.isRendered(3)]).toEqual([true, false])
})
