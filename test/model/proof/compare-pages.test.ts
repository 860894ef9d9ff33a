import { expect, test } from 'vitest'
import { boxChanges, compareCaptures } from '../../../model/proof/compare-pages.ts'
import { formatDifference } from '../../../model/proof/format-proof.ts'
import { el, visit } from '../../support/page-tree.ts'

const [tea, milk] = [el('p', 'Tea'), el('p', 'Milk')]
const link = (attributes) => el('a', { attributes })
const closeUp = (styles, contrast = null) => el('a', { closeUp: { styles, contrast } })

test.each([
  ['a text that is emptied', tea, el('p'), ['<p> “Tea”: text “Tea” → none']],
  ['a new link', link({ href: '/a' }), link({ href: '/b' }), ['<a>: [href] “/a” → “/b”']],
  ['an attribute that is gone', link({ hidden: '' }), link({}), ['<a>: [hidden] set → none']],
  [
    'a style that only the close-ups have',
    closeUp({ cursor: 'auto' }),
    closeUp({ cursor: 'pointer' }),
    ['<a>: cursor auto → pointer'],
  ],
  ['no contrast if one side has none', closeUp({}, 7), closeUp({}, null), []],
  ['an added list once', tea, [tea, el('ul', milk, el('img'))], ['<ul> “Milk”: added']],
  ['a removed list once', [tea, el('ul', milk, el('img'))], tea, ['<ul> “Milk”: removed']],
  [
    'a new wrapper that has its own text',
    tea,
    el('div', 'New', { ...tea, box: [0, 0, 100, 20] }),
    ['<div> “New Tea”: added'],
  ],
  ['a new wrapper that has new content', tea, el('div', tea, el('img')), ['<div> “Tea”: added']],
  ['both elements of a swap', [tea, milk], [milk, tea], ['<p> “Tea”: moved', '<p> “Milk”: moved']],
  [
    'an element in another parent',
    [el('nav', el('hr'), tea), el('footer', milk)],
    [el('nav', el('hr')), el('footer', milk, tea)],
    ['<p> “Tea”: moved'],
  ],
  [
    'no move if the order in the DOM changes and the places on screen do not',
    [tea, milk],
    [el('p', 'Milk', { box: [0, 20, 100, 20] }), el('p', 'Tea', { box: [0, 0, 100, 20] })],
    [],
  ],
])('the comparison reports %s', (_, before, after, expected) => {
  const { findings } = compareCaptures(visit(before), visit(after))
  expect(findings.map((it) => formatDifference({ ...it, where: it.label }))).toEqual(expected)
})

test.each([
  ['moves with its parent is in the same place', [0, 50, 99, 99], [10, 60, 30, 20], []],
  [
    'moves in its parent has a new position',
    [0, 0, 99, 99],
    [15, 10, 30, 20],
    ['position 10, 10 → 15, 10'],
  ],
  ['grows has a new size', [0, 0, 99, 99], [10, 10, 40, 20], ['size 30×20 → 40×20']],
  ['is no longer rendered has neither', [0, 0, 99, 99], null, []],
])('an element that %s', (_, outer, inner, expected) => {
  const treeOf = (parent, box) => visit(el('div', { box: parent }, el('p', { box }))).tree
  const changes = boxChanges(treeOf([0, 0, 99, 99], [10, 10, 30, 20]), treeOf(outer, inner), 2, 2)
  expect(changes.map(formatDifference)).toEqual(expected)
})
