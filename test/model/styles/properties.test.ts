import { expect, test } from 'vitest'
import { expandValues, longhandsOf, mainPropertyOf } from '../../../model/styles/properties.ts'

test.each([
  ['gap', ['row-gap', 'column-gap']],
  ['margin-top', ['margin-top']],
  ['padding-inline', ['padding-left', 'padding-right']],
  ['padding-inline-start', ['padding-left']],
  ['margin-block-end', ['margin-bottom']],
  ['font', ['font-size', 'font-weight']],
  ['inline-size', ['width']],
  ['--brand', ['--brand']],
  ['display', []],
  ['constructor', []],
])('the property %s sets %j', (name, expected) => {
  expect(longhandsOf(name)).toEqual(expected)
})

test('in right-to-left text, the inline start is the right side', () => {
  expect(longhandsOf('margin-inline-start', true)).toEqual(['margin-right'])
})

test.each([
  ['1', 4, '1 1 1 1'],
  ['1 2', 4, '1 2 1 2'],
  ['1 2 3', 4, '1 2 3 2'],
  ['1 2 3 4', 4, '1 2 3 4'],
  ['1', 2, '1 1'],
])('the shorthand "%s" gives %i longhands the values "%s"', (values, count, expected) => {
  expect(expandValues(values.split(' '), count).join(' ')).toBe(expected)
})

test.each([
  ['padding', 'padding'],
  ['column-gap', 'gap'],
  ['border-top-left-radius', 'border-radius'],
  ['border-color', undefined],
])('the property %s belongs to %s', (name, expected) => {
  expect(mainPropertyOf(name)).toBe(expected)
})
