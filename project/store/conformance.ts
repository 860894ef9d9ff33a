/** The conformance suite for a `Store`, for any test runner. Each case needs an empty store, and throws if it fails. */
import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { reportLocationOf } from '../../model/annotations/cluster-reports.ts'
import { RESOLVED } from '../../model/annotations/thread.ts'
import type { AnnotationDraft } from './annotation-inserts.ts'
import type { AnnotationFilter } from './annotation-reads.ts'
import type { AnnotationChange } from './annotation-updates.ts'
import { adaptStore, type CustomStore } from './custom-store.ts'
import type { Store } from './store.ts'

export type ConformanceCase = { name: string; run: (store: CustomStore) => Promise<void> }

const author = { kind: 'person', name: 'Owner' } as const
const ODD_TEXT = "a\0b \ud83d 😀 '); drop table annotations; --\r\n"

function add(store: Store, note: string, fields?: Partial<AnnotationDraft>): Promise<Annotation> {
  const defaults = { clientId: randomUUID(), artifact: 'code', author, approved: true } as const
  return store.addAnnotation({ note, ...defaults, ...fields })
}

/** Changes an annotation in the store under test, with a person and not the agent as the actor. */
const change = (store: Store, id: string, fields: Omit<AnnotationChange, 'actor'>) =>
  store.changeAnnotation(id, () => ({ ...fields, actor: 'person' }))

function reply(store: Store, id: string, body: string, sender = ''): Promise<Annotation> {
  const message = { author, body, approved: !sender, sender }
  return change(store, id, { event: 'message.added', message })
}

const notes = async (store: Store, filter?: AnnotationFilter): Promise<string[]> =>
  (await store.listAnnotations(filter)).map(({ note }) => note)

const CASES: Record<string, (store: Store) => Promise<void>> = {
  async 'any text comes back as it went in'(store) {
    const { id } = await add(store, ODD_TEXT, { build: { commit: 'abcdef1', dirty: false } })
    const { note, messages, build } = await reply(store, id, ODD_TEXT)
    assert.deepEqual([note, messages[0]?.body, build?.commit], [ODD_TEXT, ODD_TEXT, 'abcdef1'])
  },

  async 'a repeated client id adds nothing, even at once, unless another sender has it'(store) {
    const all = await Promise.all(
      ['', '', '', 'guest'].map((sender) => add(store, 'Once', { clientId: 'a', sender })),
    )
    assert.equal(new Set(all.map(({ id }) => id)).size, 2)
    assert.equal((await store.eventsAfter(0)).length, 2)
  },

  async 'a failed transaction leaves neither its change nor its event'(store) {
    const failing = store.transaction(async (tx) => {
      await add(tx, 'Half')
      throw new Error('Stop')
    })
    await assert.rejects(failing, /Stop/)
    assert.deepEqual([await store.countAnnotations(), await store.lastSeq()], [0, 0])
  },

  async 'a change is decided on what is there, with no writer in between'(store) {
    const { id } = await add(store, 'x')
    const grow = () =>
      store.changeAnnotation(id, ({ note }) => ({
        event: 'annotation.updated',
        actor: 'person',
        revision: { note: `${note}x` },
      }))
    await Promise.all(Array.from({ length: 10 }, grow))
    assert.equal((await store.getAnnotation(id)).note.length, 11)
  },

  async 'filters, search, order and pages agree with the counts'(store) {
    const page = { domain: '', path: '/cart' }
    const first = await add(store, 'Élan 100%', { page, category: 'bug' })
    const second = await add(store, 'Second', { sender: 'guest', approved: false })
    const gone = await add(store, 'Gone')
    await reply(store, second.id, 'Needle')
    await change(store, first.id, { event: 'annotation.resolved', state: RESOLVED })
    await change(store, gone.id, { event: 'annotation.deleted', deleted: true })
    const expected: [AnnotationFilter, string[]][] = [
      [{}, ['Élan 100%', 'Second']],
      [{ search: 'élan %' }, ['Élan 100%']],
      [{ search: '_' }, []],
      [{ search: 'NEEDLE', reporter: 'guest', unapproved: true }, ['Second']],
      [{ page: '/cart', status: 'resolved', category: 'bug' }, ['Élan 100%']],
      [{ active: true }, ['Second']],
      [{ ids: [] }, []],
    ]
    for (const [filter, found] of expected)
      assert.deepEqual(
        [filter, await notes(store, filter), await store.countAnnotations(filter)],
        [filter, found, found.length],
      )
    const secondNewest = { newestFirst: true, withDeleted: true, limit: 1, offset: 1 }
    assert.deepEqual(await notes(store, secondNewest), ['Second'])
    assert.deepEqual(await store.listPages(10), [{ path: '/cart', total: 1 }])
    assert.equal((await store.countByState({})).length, 2)
    await assert.rejects(store.getAnnotation(gone.id), { code: 'not-found' })
  },

  async 'a follower gets every event once, in order'(store) {
    const stop = new AbortController()
    const adding = Promise.all(
      Array.from({ length: 250 }, (_, index) => add(store, `Note ${index}`)),
    )
    const received: number[] = []
    for await (const events of store.followEvents(0, stop.signal)) {
      received.push(...events.map(({ seq }) => seq))
      if (received.length >= 250) stop.abort()
    }
    await adding
    const onceInOrder = [...new Set(received)].toSorted((a, b) => a - b)
    assert.deepEqual(received, onceInOrder)
    assert.equal(received.at(-1), await store.lastSeq())
  },

  async 'a lease has one holder until it is released or over'(store) {
    const taken = await Promise.all(
      ['a', 'b'].map((holder) => store.acquireLease('work', holder, 60_000)),
    )
    assert.equal(taken.filter(Boolean).length, 1)
    await store.releaseLease('work', taken[0] ? 'a' : 'b')
    assert.equal(await store.acquireLease('work', 'c', -1), true)
    assert.equal(await store.acquireLease('work', 'd', 60_000), true)
    assert.equal(await store.renewLease('work', 'c', 1), false)
  },

  async 'a token is found by its hash, and an address is new to it once'(store) {
    const terms = { label: '', origins: [], ranges: [], rate: null, person: null }
    const times = { createdAt: 'then', expiresAt: null, revokedAt: null }
    await store.addToken('hash', { id: 't', scope: 'submit', ...terms, ...times })
    await store.changeToken('t', { revokedAt: 'now' })
    assert.equal((await store.listTokens({ hash: 'hash' }))[0]?.revokedAt, 'now')
    assert.deepEqual(await store.listTokens({ hash: 'other' }), [])
    assert.equal(await store.addTokenAddress('t', '::1'), true)
    assert.equal(await store.addTokenAddress('t', '::1'), false)
    assert.equal((await store.listTokenAddresses('t')).length, 1)
  },

  async 'a cluster counts its reports and its people, and has one issue'(store) {
    const all: Annotation[] = []
    for (const sender of ['a', 'a', 'b']) all.push(await add(store, 'Same', { sender }))
    const ids = all.map(({ id }) => id)
    const { page } = reportLocationOf({ targets: [], page: null })
    assert.equal((await store.listCandidates('page', page, ids[2] ?? '')).length, 2)
    await store.setClusters(ids.map((id, index) => [id, index < 2 ? 'one' : 'two']))
    await store.mergeClusters(['two'], 'one')
    assert.deepEqual(await store.listClusters(10, 0), [
      { id: 'one', reports: 3, people: 2, latest: ids[2] },
    ])

    for (const dueInMs of [0, 1]) await store.addDeliveries('tracker', ids.slice(0, 1), dueInMs)
    const issue = { id: '7', url: 'there', isNew: true }
    for (const it of await store.listDeliveries({ state: 'waiting' }))
      await store.setDelivery({ ...it, state: 'done', issue })
    assert.equal(await store.countDeliveries('tracker', 60_000), 1)
    assert.deepEqual(await store.getClusterIssue('tracker', 'one'), issue)
  },

  async 'pictures and settings come back as they went in'(store) {
    const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte)
    await store.addPicture('a.png', bytes)
    assert.deepEqual(await store.getPicture('a.png'), bytes)
    await store.removePicture('a.png')
    for (const seq of [1, 2]) await store.setSetting('sorted', seq)
    assert.deepEqual([await store.getPicture('a.png'), await store.getSetting('sorted')], [null, 2])
  },

  async 'a run keeps its items'(store) {
    const place = { branch: 'pinloop/r', worktree: '', checkout: '', origin: '', base: '' }
    await store.addRun({ name: 'r', agent: 'Agent', family: null, ...place }, 'holder')
    const item = {
      id: 'x',
      title: ODD_TEXT,
      outcome: 'done',
      summary: '',
      commit: 'c',
      cause: null,
      seconds: 1.5,
      usage: null,
      proof: null,
    } as const
    await store.addRunItem('r', item)
    const { status, items } = await store.changeRun('r', { status: 'ready' })
    assert.equal(status, 'ready')
    assert.deepEqual(items, [{ ...item, number: items[0]?.number, state: 'open', by: 'agent' }])
  },

  async 'what is erased is in no thread, search or event'(store) {
    const reporter = {
      id: 'guest',
      email: 'a@example.com',
      verified: false,
      scope: 'submit',
    } as const
    const own = await add(store, 'Private', { sender: 'guest', reporter })
    const other = await add(store, 'Other')
    await reply(store, other.id, 'Private too', 'guest')
    assert.deepEqual(await store.listSenders('A@example.com'), ['guest'])
    await store.eraseAnnotations([own.id])
    assert.equal(await store.eraseSender('guest'), 1)
    await store.eraseProjectData()
    assert.deepEqual(await notes(store, { search: 'private', withDeleted: true }), [])
    assert.doesNotMatch(JSON.stringify(await store.eventsAfter(0)), /Private|example/)
  },
}

export const storeConformance: ConformanceCase[] = Object.entries(CASES).map(([name, run]) => ({
  name,
  run: (store) => run(adaptStore(store)),
}))
