import { expect, test } from 'vitest'
import { hasWrittenText, titleOf } from '../../../model/annotations/gesture-title.ts'
import { classesIn, nestSelectors } from '../../../model/styles/selectors.ts'
import { parseUtility } from '../../../model/styles/tailwind-classes.ts'
import { splitNewText } from '../../../runner/editor/split-text-change.ts'
import { annotation } from '../../support/annotations.ts'

const target = { element: { tagName: 'button', text: 'Buy' } }
const slot = (index) => ({ parent: { selector: 'nav' }, index })
const RETEXT = { kind: 'retext', before: 'Buy', after: 'Order' }

test.each([
  [RETEXT, '"Buy" → "Order"'],
  [{ kind: 'remove' }, 'Remove "Buy"'],
  [{ kind: 'move', from: slot(0), to: slot(2) }, 'Move "Buy" from position 1 to 3'],
  [
    { kind: 'restyle', changes: [{ property: 'gap', before: '0px', after: '4px' }] },
    '"Buy": gap 0px → 4px',
  ],
])('the title of %j says what it does', (gesture, title) => {
  expect(titleOf(gesture, target)).toBe(title)
})

const reply = (kind) => [{ author: { kind }, approved: true, body: 'Why?' }]

test.each([
  ['its title', {}, false],
  ['the placeholder of a stored note', { note: 'Change this text.' }, false],
  ["an agent's reply", { messages: reply('agent') }, false],
  ['a note', { note: 'And shorter' }, true],
  ["a person's reply", { messages: reply('person') }, true],
])('whether a gesture with %s needs an agent', (_, fields, expected) => {
  const note = annotation({
    note: '"Buy" → "Order"',
    gesture: RETEXT,
    targets: [target],
    ...fields,
  })
  expect(hasWrittenText(note)).toBe(expected)
})

test.each([
  ['Total: 3 euros', 'Sum: 3 euros', ['Sum:', undefined, undefined]],
  ['Total: 3 euros', 'Sum: 3 EUR', ['Sum:', undefined, 'EUR']],
  ['Total: 3 euros', 'Total: 4 euros', undefined],
  ['Total: 3 euros', '3 of 3 euros 3 x', undefined],
])('"%s" → "%s" is attributed to the literals around the number', (before, after, expected) => {
  const pieces = ['Total:', '3', 'euros'].map((text) => ({ text, isFixed: text === '3' }))
  expect(splitNewText(pieces, before, after)).toEqual(expected)
})

test.each([
  [['.a', '.b'], '&:hover, p', ['.a:hover', '.a p', '.b:hover', '.b p']],
  [['.a'], '&-title', ['.a-title']],
  [['.a'], '[title="x, &"], :is(b, i)', ['.a [title="x, &"]', '.a :is(b, i)']],
])('in %j, the selector %s is resolved', (parents, selector, expected) => {
  expect(nestSelectors(parents, selector)).toEqual(expected)
})

test('escaped class names are read as they are written in the attribute', () => {
  expect(classesIn('.md\\:p-0\\.5 > .\\32xl\\:w-1\\/2')).toEqual(['md:p-0.5', '2xl:w-1/2'])
})

test.each([
  ['dark:md:p-2', { before: 'dark:md:', after: '' }],
  ['text-[color:red]!', { before: '', after: '!' }],
  ['!-mt-1', { before: '!', after: '' }],
  ['flex', undefined],
])('the class %s is split from its variants', (name, expected) => {
  expect(parseUtility(name)).toEqual(expected)
})
