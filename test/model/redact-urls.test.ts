import { expect, test } from 'vitest'
import { redactUrls } from '../../model/redact-urls.ts'

test.each([
  ['a token among other parameters', '/a?page=2&token=abc&q=tea', '/a?page=2&token=REDACTED&q=tea'],
  ['a token in the fragment', '/a#access_token=abc', '/a#access_token=REDACTED'],
  ['a key, whatever its case', '/a?API-Key=abc', '/a?API-Key=REDACTED'],
  ['a login code', '/callback?code=abc', '/callback?code=REDACTED'],
  ['a session in the path', '/a;jsessionid=abc', '/a;jsessionid=REDACTED'],
  ['a JWT under any name', '/a?t=eyJhbGci.x.y', '/a?t=REDACTED'],
  ['a secret in an encoded URL', '/a?next=%2Fb%3Ftoken%3Dabc', '/a?next=REDACTED'],
  ['a secret in a URL encoded twice', '/a?next=%252Fb%253Ftoken%253Dabc', '/a?next=REDACTED'],
  [
    'each URL in a text',
    '<a href="/a?sig=1">x</a> /b?otp=2',
    '<a href="/a?sig=REDACTED">x</a> /b?otp=REDACTED',
  ],
  ['a user and password', 'https://user:abc@example.com/a', 'https://example.com/a'],
  ['a password without a user', 'redis://:abc@example.com', 'redis://example.com'],
])('%s is redacted', (_, text, expected) => {
  expect(redactUrls(text)).toBe(expected)
})

test.each([
  '/a?keyword=tea&postcode=123&author=me',
  '/a?next=%2Fb%3Fpage%3D2',
  'http://localhost:5173/@vite/client',
  'The token=word is in no URL',
])('%s is left as it is', (text) => {
  expect(redactUrls(text)).toBe(text)
})
