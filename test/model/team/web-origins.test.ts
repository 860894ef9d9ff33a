import { expect, test } from 'vitest'
import { isOriginPattern, matchesOrigin } from '../../../model/team/web-origins.ts'

test.each([
  ['https://shop.example.com/', 'https://shop.example.com'],
  ['Shop.Example.com', 'http://shop.example.com'],
  ['https://example.com:443', 'https://example.com'],
  ['*.example.com', 'https://a.b.example.com'],
  ['localhost:*', 'http://localhost:5173'],
  ['localhost:*', 'http://localhost'],
  ['[::1]:3000', 'http://[::1]:3000'],
])('the pattern %s allows %s', (pattern, origin) => {
  expect([isOriginPattern(pattern), matchesOrigin(pattern, origin)]).toEqual([true, true])
})

test.each([
  ['https://example.com', 'http://example.com'],
  ['example.com', 'https://example.com:8443'],
  ['example.com', 'http://example.com:443'],
  ['example.com', 'https://shop.example.com'],
  ['example.com', 'https://example.com.other.test'],
  ['example.com', 'https://*.example.com'],
  ['example.com', 'example.com'],
  ['*.example.com', 'https://example.com'],
  ['*.example.com', 'https://notexample.com'],
  ['localhost:3000', 'http://localhost:3001'],
  ['null', 'null'],
  ['*', 'https://example.com'],
])('the pattern %s does not allow %s', (pattern, origin) => {
  expect(matchesOrigin(pattern, origin)).toBe(false)
})

test.each(['', '*', 'https://example.com/shop', 'ftp://example.com', 'shop.*.com', 'a.com, b.com'])(
  '"%s" is not a pattern',
  (text) => {
    expect(isOriginPattern(text)).toBe(false)
  },
)
