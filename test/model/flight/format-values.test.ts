import { expect, test } from 'vitest'
import { describeValues, withoutQueryValues } from '../../../model/flight/format-values.ts'

test.each([
  ['plain values are joined on one line', ['a\nb', 1, undefined, null], 'a b 1 null'],
  ['an error is its name and message', [new RangeError('No items')], 'RangeError: No items'],
  ['a date is in ISO form', [new Date(0)], '1970-01-01T00:00:00.000Z'],
  ['a function shows no code', [{ onPay: () => 1 }], '{onPay: function}'],
  ['deep values are cut off', [{ a: [{ b: { c: 1 } }] }], '{a: [{b: …}]}'],
  ['bytes are left out', [new Uint8Array(3)], '…'],
  [
    'fields named "code" and "key" are not secrets',
    [{ code: 404, key: 'a' }],
    '{code: 404, key: "a"}',
  ],
  [
    'a value after the name of a secret is redacted',
    ['accessToken', 'abc', 'ok'],
    'accessToken REDACTED ok',
  ],
])('%s', (_, values, expected) => {
  expect(describeValues(values)).toBe(expected)
})

test.each([
  ['/pay?card=4242&save', '/pay?card&save'],
  ['/pay?next=/a?b=c#token=x', '/pay?next'],
  ['data:text/plain,private', 'data:'],
])('the request %s is recorded as %s', (address, expected) => {
  expect(withoutQueryValues(address)).toBe(expected)
})
