import { rmSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { notifyPages } from '../../server/http/notify-pages.ts'
import { findLayout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { PAGE_SIZE } from '../../project/store/event-log.ts'
import { repository } from '../support/sandbox.ts'

test('two notes on one path follow the two files that had it', async () => {
  const texts = { 'first.ts': 'one\ntwo\nthree\n', 'second.ts': 'red\ngreen\nblue\n' }
  const project = repository()
  for (const text of Object.values(texts)) {
    project.write({ 'a.ts': text })
    await project.scriptOn('a.ts:2', {})
  }
  rmSync(project.path('a.ts'))
  project.write(texts)
  const { annotations } = await project.json('read')
  expect(annotations.map(({ file }) => file.path)).toEqual(Object.keys(texts))
})

test('pages are woken by an agent’s event that comes after a page of others', async () => {
  const project = await openProject(findLayout(repository().root))
  onTestFinished(() => project.close())
  let wakes = 0
  await notifyPages(project, () => (wakes += 1), project.closed)
  await project.store.transaction(async (tx) => {
    for (let count = 0; count < PAGE_SIZE; count += 1)
      await tx.appendEvent('review.ended', 'person')
    await tx.appendEvent('review.ended', 'agent')
  })
  await expect.poll(() => wakes, { timeout: 10_000 }).toBe(1)
})
