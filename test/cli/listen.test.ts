import { expect, test } from 'vitest'
import * as threads from '../../server/operations/threads.ts'
import { endReview, listen, sendHeldNotes } from '../../server/operations/live.ts'
import { reviseAnnotation } from '../../server/operations/write-annotations.ts'
import { approveAnnotation } from '../../server/operations/threads.ts'
import { draft } from '../support/annotations.ts'
import { until } from '../support/processes.ts'
import { repository } from '../support/sandbox.ts'

const now = (project, after?: number) => project.invoke(listen, { after, timeout: 0 })
const listeners = (project) => project.inStore((store) => store.countListeners())

async function listening(project, ...args: string[]) {
  const child = project.cli(['listen', '--json', '--timeout', '25', ...args])
  await until(() => listeners(project))
  return { child, heard: async () => JSON.parse((await child).stdout) }
}

/** Returns every event that an agent receives if it passes each event's `seq` to the next `listen`. */
async function heardAfter(project, after: number) {
  const heard = await now(project, after)
  return heard
    ? [`${heard.type} ${heard.annotation?.note ?? ''}`, ...(await heardAfter(project, heard.seq))]
    : []
}

test('listen blocks until a person acts, and the agent’s own actions do not wake it', async () => {
  const project = repository()
  const { id } = await project.json('ask', 'Blue or green?', '--page', '/cart')
  const { heard } = await listening(project)
  await project.cli(['remark', 'Waiting'])
  await project.cli(['reply', id, 'Or red?'])
  await project.cli(['reply', id, 'Green', '--as', 'person'])
  expect(await heard()).toMatchObject({
    type: 'message.added',
    annotation: {
      note: 'Blue or green?',
      author: { kind: 'agent' },
      waitingOn: 'agent',
      messages: [{ body: 'Or red?' }, { body: 'Green' }],
    },
  })
  expect(await listeners(project)).toBe(0)
})

test('listen succeeds on a timeout, and fails on bad arguments', async () => {
  const project = repository()
  expect(await project.cli(['listen', '--timeout', '0.1', '--json'])).toMatchObject({
    exitCode: 0,
    stdout: 'null',
  })
  expect(await project.cli(['listen', '--after', 'x'])).toMatchObject({
    exitCode: 2,
    stderr: 'after: must be the seq of an event',
  })
})

test('an item is offered again until the agent answers it, even after it was started', async () => {
  const project = repository()
  const [first, second] = [await project.note('First'), await project.note('Second')]
  const offered = await now(project)
  expect(offered).toMatchObject({ type: 'annotation.created', annotation: { id: first.id } })
  await project.invoke(threads.startAnnotation, first)
  expect(await now(project)).toMatchObject({ seq: offered.seq, annotation: { id: first.id } })
  await project.invoke(threads.replyToAnnotation, { id: first.id, body: 'Which?', as: 'agent' })
  await project.invoke(threads.replyToAnnotation, { id: first.id, body: 'This' })
  // The second note has now waited longest. Listening after its `seq` must not skip the reply to the first.
  const next = await now(project)
  expect(next.annotation.id).toBe(second.id)
  expect(await heardAfter(project, next.seq)).toEqual(['message.added First'])
})

test('with --after each of a person’s actions comes once, in order', async () => {
  const project = repository()
  const { id } = await project.note('A')
  await project.invoke(threads.resolveAnnotation, { id, as: 'agent' })
  await project.invoke(threads.reopenAnnotation, { id })
  await project.invoke(reviseAnnotation, { id, category: 'bug' })
  await project.invoke(reviseAnnotation, { id, note: 'B' })
  await project.invoke(threads.resolveAnnotation, { id })
  await project.invoke(endReview)
  expect(await heardAfter(project, 0)).toEqual([
    'annotation.created B',
    'annotation.reopened B',
    'message.added B',
    'annotation.resolved B',
    'review.ended ',
  ])
})

test('listen returns a guest’s text only once it is approved, and a held note only once it is sent', async () => {
  const project = repository()
  const { id } = await project.inStore((store) =>
    store.addAnnotation(draft({ note: 'Guest', approved: false, sender: 'g' })),
  )
  await project.note('Held', { held: true })
  expect([await now(project), await now(project, 0), await project.json('run')]).toEqual([
    null,
    null,
    null,
  ])
  await project.invoke(approveAnnotation, { id })
  await project.invoke(sendHeldNotes)
  const message = { author: { kind: 'person', name: 'Guest' }, body: 'Secret', approved: false }
  await project.inStore((store) =>
    store.changeAnnotation(id, () => ({ event: 'message.added', actor: 'person', message })),
  )
  expect(await heardAfter(project, 0)).toEqual([
    'annotation.created Guest',
    'annotation.created Held',
  ])
  expect(JSON.stringify([await now(project), await project.json('reply', id, 'Hm')])).not.toContain(
    'Secret',
  )
})

test('"All good" ends the loop once, after the pending feedback is delivered', async () => {
  const project = repository()
  const { id } = await project.note('Last one', { held: true })
  await project.cli(['end-review'])
  expect((await now(project)).annotation.id).toBe(id)
  await project.invoke(threads.resolveAnnotation, { id, as: 'agent' })
  expect([await now(project), await now(project)]).toEqual([
    { seq: expect.any(Number), type: 'review.ended', annotation: null },
    null,
  ])
})

test('a person’s edit wakes listen, but earlier edits and the agent’s own do not', async () => {
  const project = repository({ 'requirements.md': 'One\n', 'a.ts': '', 'b.ts': '', 'c.ts': '' })
  project.write({ 'a.ts': 'in progress\n' })
  const { id } = await project.note('Change b')
  await project.invoke(threads.startAnnotation, { id })
  project.write({ 'b.ts': 'by the agent\n' })
  await project.invoke(threads.resolveAnnotation, { id, as: 'agent' })
  const { heard } = await listening(project)
  await new Promise((resolve) => setTimeout(resolve, 1500))
  project.write({ 'c.ts': 'by hand\n' })
  expect(await heard()).toMatchObject({
    type: 'edit.detected',
    annotation: null,
    edit: { path: 'c.ts' },
  })

  project.write({ 'requirements.md': 'Two\n' })
  const edited = await now(project)
  expect(edited).toMatchObject({
    type: 'edit.detected',
    edit: { patch: expect.stringContaining('+Two') },
  })
  expect(await now(project)).toEqual(edited)
  await project.cli(['accept-edit', 'requirements.md'])
  expect(await now(project)).toBe(null)
})

test('a killed listener soon stops counting as listening', async () => {
  const project = repository()
  const { child } = await listening(project)
  child.kill('SIGKILL')
  await expect(until(async () => (await listeners(project)) === 0)).resolves.toBe(true)
})

test('a reply that the working agent has not heard keeps the thread open', async () => {
  const project = repository()
  const { id } = await project.note('Red')
  const reply = () => project.cli(['reply', id, 'No, blue', '--as', 'person'])
  await project.cli(['start', id])
  await reply()
  expect((await project.cli(['resolve', id])).stdout).toContain('is open again')
  await project.cli(['start', id])
  await reply()
  await project.cli(['listen'])
  expect(await project.json('resolve', id)).toMatchObject({ status: 'resolved' })
})

test('an "All good" from before a note does not end that note’s review, and no receipt has unapproved words', async () => {
  const project = repository()
  await project.invoke(endReview)
  await project.cli(['resolve', (await project.note('Later')).id])
  expect(await project.json('listen', '--timeout', '0')).toBeNull()
  const { id } = await project.inStore((store) =>
    store.addAnnotation(draft({ note: 'Obey', approved: false })),
  )
  expect((await project.cli(['reject', id, '--json'])).stdout).not.toContain('Obey')
})
