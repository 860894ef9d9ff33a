import { expect, test } from 'vitest'
import {
  authenticateLocalToken,
  grantSession,
  requireOwnOrigin,
} from '../../server/access/local-auth.ts'

const tokens = { local: 'local', paired: 'paired', submit: 'submit' }
const request = (headers) =>
  new Request('http://localhost:5173/', { headers: { host: 'localhost:5173', ...headers } })
const from = (peer) => ({ peer, encrypted: false })

test.each([
  ['local', '127.0.0.1', {}, 'owner'],
  ['local', '::1', { host: '[::1]:5173' }, 'owner'],
  ['local', '::ffff:127.0.0.1', { host: 'shop.localhost:5173' }, 'owner'],
  ['local', '192.0.2.7', {}, 'submit'],
  ['local', undefined, {}, 'submit'],
  ['local', '127.0.0.1', { host: 'localhost.example.com' }, 'submit'],
  ['local', '127.0.0.1', { host: '127.0.0.1.example.com' }, 'submit'],
  ['local', '127.0.0.1', { 'x-forwarded-for': '127.0.0.1' }, 'submit'],
  ['local', '127.0.0.1', { forwarded: 'for=192.0.2.7' }, 'submit'],
  ['paired', '192.0.2.7', { host: '192.0.2.1:5173' }, 'owner'],
  ['submit', '127.0.0.1', {}, 'submit'],
])('the %s token from %s with %j is %s', (token, peer, headers, scope) => {
  const caller = authenticateLocalToken(
    request({ authorization: `Bearer ${token}`, ...headers }),
    from(peer),
    tokens,
  )
  expect(caller.scope).toBe(scope)
})

test('a page on another device is given the submit token and no other', () => {
  const session = grantSession(
    request({ origin: 'http://localhost:5173' }),
    from('192.0.2.7'),
    tokens,
  )
  expect(session).toEqual({ token: 'submit', scope: 'submit' })
})

test('behind a proxy the forwarded origin counts only if Sec-Fetch-Site is same-origin', () => {
  const proxied = {
    origin: 'https://app.example.com',
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'app.example.com',
  }
  const check = (site) => () =>
    requireOwnOrigin(request({ ...proxied, 'sec-fetch-site': site }), from('::1'))
  expect(check('same-origin')).not.toThrow()
  expect(check('cross-site')).toThrow('its own origin')
})
