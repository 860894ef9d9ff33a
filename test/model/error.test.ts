import { readFile } from 'node:fs/promises'
import { expect, test } from 'vitest'
import { ignoreError, isError, PinloopError } from '../../model/error.ts'

const missingFile = await readFile(new URL('no-such-file', import.meta.url)).catch((error) => error)

test.each([
  ['a system error, by its code', missingFile, ['EACCES', 'ENOENT']],
  ['an error of Pinloop, by its code', new PinloopError('not-found', 'No run.'), ['not-found']],
  ['an abort, by its name', AbortSignal.abort().reason, ['AbortError']],
])('%s, is recognised and ignored', (_, error, kinds) => {
  expect(isError(error, ...kinds)).toBe(true)
  expect(ignoreError(...kinds)(error)).toBeUndefined()
})

test.each([
  ['an error with another code', missingFile, ['EACCES']],
  ['an error that has the code only in its message', new Error('ENOENT'), ['ENOENT']],
  ['a thrown text', 'ENOENT', ['ENOENT']],
  ['a thrown null', null, ['ENOENT']],
  ['any error, if no kind is listed,', new Error('Boom'), []],
])('%s is thrown again', async (_, error, kinds) => {
  expect(isError(error, ...kinds)).toBe(false)
  await expect(Promise.reject(error).catch(ignoreError(...kinds))).rejects.toBe(error)
})
