import { expect, test } from 'vitest'
import pinloop from '../../plugin/vite/index.ts'
import { styleFor } from '../../plugin/tagging/jsx-dialect.ts'
import { createTagCache } from '../../plugin/tagging/tag-cache.ts'
import { tagFile } from '../../plugin/tagging/tag-file.ts'
import { folder } from '../support/sandbox.ts'

const tag = (code, options = {}) =>
  tagFile(code, { filePath: 'a.tsx', style: 'attribute', ...options })?.code
const tagsIn = (code) => tag(code).match(/__pinloop="[^"]+"/g)

test('a tag stays the same when lines move, and identical elements get different tags', () => {
  const code = 'const a = <p><b /><b /></p>'
  expect(tagsIn(`\n\n${code}`)).toEqual(tagsIn(code))
  expect(new Set(tagsIn(code)).size).toBe(3)
})

test('a file that only the fallback can read is tagged, and one that neither can is left alone', () => {
  expect(tag('if (a) {} /x/.test(c); x = <i />')).toContain('<i __pinloop=')
  expect(tag('x = <p><b></p>')).toBeUndefined()
})

test('where an earlier plugin added elements, positions are marked as not exact', () => {
  expect(tag('x = <p><b /></p>', { original: 'x = <b />' })).toMatch(/\},false\];/)
})

test.each([
  ['x = <a />', { automatic: true, foreign: false }, 'attribute'],
  ['x = <a />', { automatic: false, foreign: false }, 'call'],
  ['/** @jsxRuntime classic */', { automatic: true, foreign: false }, 'call'],
  ['/** @jsxImportSource solid-js */', { automatic: true, foreign: false }, null],
  ['x = <a />', { automatic: true, foreign: true }, null],
  ['import { useState } from "react"', { automatic: true, foreign: true }, 'attribute'],
])('%j with %j is tagged by %s', (code, dialect, style) => {
  expect(styleFor(code, dialect)).toBe(style)
})

test('the cache outlives its process, and never returns the result of a different input', async () => {
  const { root } = folder()
  const result = { code: 'a\nb', mappings: 'AAAA' }
  const first = createTagCache(root)
  first.set('a.tsx', 'key', result)
  await first.flush()
  const second = createTagCache(root)
  expect(second.get('a.tsx', 'key')).toEqual(result)
  expect(second.get('a.tsx', 'ke')).toBeUndefined()
})

test('a wrong option gets a clear error', () => {
  expect(() => pinloop({ exlude: 'a' })).toThrow('pinloop() has no option "exlude"')
  expect(() => pinloop({ build: 'yes' })).toThrow(`"build" must be true or false, and is 'yes'.`)
})
