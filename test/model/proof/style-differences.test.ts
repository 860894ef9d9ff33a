import { expect, test } from 'vitest'
import { formatDifference } from '../../../model/proof/format-proof.ts'
import { styleChanges } from '../../../model/proof/style-differences.ts'

const SIDES = ['top', 'right', 'bottom', 'left']
const CORNERS = ['top-left', 'top-right', 'bottom-right', 'bottom-left']

/** Builds a style in which all properties of a pattern such as `padding-*` have the same value. */
const each = (pattern, parts, value) =>
  Object.fromEntries(parts.map((part) => [pattern.replace('*', part), value]))

test.each([
  ['equal styles have no difference', { color: 'red' }, { color: 'red' }, []],
  [
    'a new pseudo-element is a difference',
    {},
    { '::after content': '"*"' },
    ['::after content none → "*"'],
  ],
  [
    'four equal sides are one difference',
    each('padding-*', SIDES, '0px'),
    each('padding-*', SIDES, '8px'),
    ['padding 0px → 8px'],
  ],
  [
    'four equal borders are one difference',
    each('border-*-width', SIDES, '0px'),
    each('border-*-width', SIDES, '1px'),
    ['border-width 0px → 1px'],
  ],
  [
    'four equal corners are one difference',
    each('border-*-radius', CORNERS, '0px'),
    each('border-*-radius', CORNERS, '4px'),
    ['border-radius 0px → 4px'],
  ],
  [
    'sides that differ are listed one by one',
    each('margin-*', SIDES, '0'),
    { ...each('margin-*', SIDES, '1'), 'margin-left': '2' },
    ['margin-top 0 → 1', 'margin-right 0 → 1', 'margin-bottom 0 → 1', 'margin-left 0 → 2'],
  ],
  [
    'a logical property is not listed beside the physical one',
    { width: '1px', 'inline-size': '1px', 'margin-inline-start': '0px', 'margin-left': '0px' },
    { width: '2px', 'inline-size': '2px', 'margin-inline-start': '4px', 'margin-left': '4px' },
    ['width 1px → 2px', 'margin-left 0px → 4px'],
  ],
  [
    'an origin that follows the size is left out',
    { 'transform-origin': '5px 5px' },
    { 'transform-origin': '9px 5px' },
    [],
  ],
  [
    'of the prefixed properties only the line clamp counts',
    { '-webkit-line-clamp': 'none', '-webkit-locale': 'en' },
    { '-webkit-line-clamp': '2', '-webkit-locale': 'fr' },
    ['-webkit-line-clamp none → 2'],
  ],
  [
    'a border and a caret that follow the text colour are left out',
    { color: 'black', border: '1px solid black', 'caret-color': 'black' },
    { color: 'red', border: '1px solid red', 'caret-color': 'red' },
    ['color black → red'],
  ],
  [
    'a border that gets a colour of its own is listed',
    { color: 'black', 'border-top-color': 'black' },
    { color: 'red', 'border-top-color': 'blue' },
    ['color black → red', 'border-top-color black → blue'],
  ],
  [
    'the most noticeable properties come first',
    { cursor: 'auto', 'font-size': '14px' },
    { cursor: 'pointer', 'font-size': '18px' },
    ['font-size 14px → 18px', 'cursor auto → pointer'],
  ],
])('%s', (_, before, after, expected) => {
  expect(styleChanges(before, after).map(formatDifference)).toEqual(expected)
})
