import { expect, test } from 'vitest'
import { LOCAL_HOST, mountOf, toRequest } from '../../model/routes.ts'

test.each([
  ['http://localhost:5173', 'http://localhost:5173/__pinloop'],
  ['https://example.com//', 'https://example.com/__pinloop'],
  ['https://example.com/feedback/', 'https://example.com/feedback'],
  ['/feedback', '/feedback'],
])('the endpoint %s has its routes at %s', (endpoint, expected) => {
  expect(mountOf(endpoint)).toBe(expected)
})

test.each([
  ['no input adds no query', 'GET /runs', undefined, '/runs', undefined],
  [
    'a path field is encoded and not repeated',
    'GET /runs/:name/log',
    { name: 'a/b' },
    '/runs/a%2Fb/log',
    undefined,
  ],
  [
    'other fields are the query',
    'GET /notes',
    { search: 'a&b', limit: 0, all: false },
    '/notes?search=a%26b&limit=0&all=false',
    undefined,
  ],
  [
    'an undefined field is left out',
    'GET /notes',
    { run: undefined, page: '' },
    '/notes?page=',
    undefined,
  ],
  [
    'other fields of a POST are its body',
    'POST /notes/:id/reply',
    { id: 'k3', body: 'Hi' },
    '/notes/k3/reply',
    '{"body":"Hi"}',
  ],
  ['a POST with no input has an empty object', 'POST /stop', undefined, '/stop', '{}'],
])('in a request, %s', (_, route, input, path, body) => {
  const request = toRequest(route, Object.freeze(input))
  expect(request).toEqual({ method: route.split(' ')[0], path, body })
})

test.each([
  ['localhost', true],
  ['cart.shop.localhost:5173', true],
  ['127.0.0.2:80', true],
  ['[::1]:5173', true],
  ['localhost.example.com', false],
  ['127.0.0.1.example.com', false],
  ['notlocalhost', false],
  ['192.168.0.2', false],
])('for the host %s, being local is %s', (host, expected) => {
  expect(LOCAL_HOST.test(host)).toBe(expected)
})
