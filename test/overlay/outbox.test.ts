import { expect, test } from 'vitest'
import { PinloopError } from '../../model/error.ts'
import { toAnnotation } from '../../overlay/sync/backend.ts'
import { createOutbox } from '../../overlay/sync/outbox.ts'

function gate() {
  let open
  const opened = new Promise<void>((resolve) => (open = resolve))
  return { open, opened }
}

/** Creates an outbox whose storage reads and server responses each block until the test opens their gate. */
function gatedOutbox() {
  const [reading, asking, answering] = [gate(), gate(), gate()]
  const kept = new Map()
  const entries = {
    get: async (key) => kept.get(key),
    set: async (key, value) => void kept.set(key, value),
    remove: async (key) => void kept.delete(key),
    async all() {
      const values = [...kept.values()]
      await reading.opened
      return values
    },
  }
  async function add(submission) {
    asking.open()
    await answering.opened
    return toAnnotation(submission, 'a1')
  }
  const outbox = createOutbox({ backend: { client: {}, add }, entries }, () => undefined)
  const sent = outbox.send({ clientId: 'c1', note: 'Too small' }, Promise.resolve(null))
  const shown = []
  outbox.queued.subscribe(() => shown.push(...outbox.queued.get()))
  return { outbox, sent, shown, reading, answering, asked: asking.opened }
}

test('a note is not queued again by a flush that read it just before the server answered', async () => {
  const { outbox, sent, reading, answering, asked } = gatedOutbox()
  await asked
  const flushed = outbox.flush()
  answering.open()
  await sent
  reading.open()
  await flushed
  expect(outbox.queued.get()).toEqual([])
})

test('a note that is being sent is not shown as queued, since the event stream may deliver it first', async () => {
  const { outbox, sent, shown, reading, answering, asked } = gatedOutbox()
  reading.open()
  await asked
  const flushed = outbox.flush()
  await new Promise(setImmediate)
  answering.open()
  await Promise.all([sent, flushed])
  expect(shown).toEqual([])
})

test('a picture that is ready only after a queued note was deleted and restored is still sent', async () => {
  const kept = new Map()
  const entries = {
    get: async (key) => kept.get(key),
    set: async (key, value) => void kept.set(key, value),
    remove: async (key) => void kept.delete(key),
    all: async () => [...kept.values()],
  }
  const actions = []
  let isOnline = false
  const backend = {
    client: {},
    async add(submission) {
      if (!isOnline) throw new PinloopError('failed', 'The server does not answer.')
      return toAnnotation(submission, 'a1')
    },
    act: async (id, action) => void actions.push({ id, ...action }),
  }
  const outbox = createOutbox({ backend, entries, toDataUrl: async (it) => it }, () => undefined)
  const picture = gate()
  const { id } = await outbox.send({ clientId: 'c1', note: 'Too small' }, picture.opened)
  const undo = await outbox.withdraw(id)
  isOnline = true
  await undo()
  picture.open('data:,')
  await expect.poll(() => actions).toEqual([{ id: 'a1', verb: 'picture', data: 'data:,' }])
})
