import { expect, test } from 'vitest'
import {
  REJECTED,
  RESOLVED,
  WAITING_ON_AGENT,
  WAITING_ON_PERSON,
  WORKING,
} from '../../../model/annotations/thread.ts'
import { differs, eventBetween, mergeThread } from '../../../model/team/merge-thread.ts'
import { annotation } from '../../support/annotations.ts'

const copy = (...fields) => annotation(Object.assign({ deleted: false }, ...fields))
const message = (kind, body, approved = true) => ({
  author: { kind, name: kind },
  body,
  approved,
  createdAt: '2026-01-02T00:00:00.000Z',
})
const [reply, answer] = [message('person', 'Bolder too.'), message('agent', 'Done.')]
const pending = { ...reply, approved: false }
const [approved, unapproved] = [{ approved: true }, { approved: false }]

// Each row has the base's fields, our changes, their changes, and what the merged thread must have.
test.each([
  [
    'changes to different fields are both kept',
    {},
    { note: 'Ours' },
    { category: 'bug' },
    { note: 'Ours', category: 'bug' },
  ],
  ['our change to the same field wins', {}, { note: 'Ours' }, { note: 'Theirs' }, { note: 'Ours' }],
  ['their deletion outlasts our edit', {}, { note: 'Ours' }, { deleted: true }, { deleted: true }],
  [
    'replies from both sides are kept',
    {},
    { messages: [answer] },
    { messages: [reply] },
    { messages: [reply, answer] },
  ],
  [
    'a reply that both sides have is kept once',
    {},
    { messages: [reply] },
    { messages: [reply] },
    { messages: [reply] },
  ],
  [
    'a reply that they erased does not come back',
    { messages: [reply] },
    {},
    { messages: [] },
    { messages: [] },
  ],
  [
    'our approval of a reply carries over',
    { messages: [pending] },
    { messages: [reply] },
    {},
    { messages: [reply] },
  ],
  ['their state holds if ours has not changed', {}, {}, WORKING, WORKING],
  ['our state holds if theirs has not changed', {}, RESOLVED, {}, RESOLVED],
  ['their rejection wins over our work', {}, WORKING, REJECTED, REJECTED],
  ['our reopening holds', RESOLVED, WAITING_ON_AGENT, {}, WAITING_ON_AGENT],
  [
    'a reply that we have not seen reopens what we resolved',
    {},
    RESOLVED,
    { messages: [reply] },
    WAITING_ON_AGENT,
  ],
  [
    'a reply that we have not seen does not interrupt our work',
    {},
    WORKING,
    { messages: [reply] },
    WORKING,
  ],
  ['an unapproved reply reopens nothing', {}, RESOLVED, { messages: [pending] }, RESOLVED],
  ['a reply by an agent reopens nothing', {}, RESOLVED, { messages: [answer] }, RESOLVED],
  [
    'a reply that we have seen reopens nothing',
    {},
    { ...RESOLVED, messages: [reply] },
    { messages: [reply] },
    RESOLVED,
  ],
  ['our approval of the note carries over', unapproved, approved, { category: 'bug' }, approved],
  [
    'our approval does not cover a rewritten note',
    unapproved,
    approved,
    { note: 'Other' },
    unapproved,
  ],
  [
    'our approval does not cover other targets',
    unapproved,
    approved,
    { targets: [{}] },
    unapproved,
  ],
  [
    'our approval does not cover another picture',
    unapproved,
    approved,
    { picture: 'b.png' },
    unapproved,
  ],
  ['a withdrawn approval stays withdrawn', approved, unapproved, { note: 'Other' }, unapproved],
])('in a merge %s, and merging again changes nothing', (_, base, ours, theirs, expected) => {
  const merged = mergeThread(copy(base), copy(base, ours), copy(base, theirs))
  expect(merged).toMatchObject(expected)
  expect(mergeThread(copy(base), copy(base, ours), merged)).toEqual(merged)
})

test.each([
  ['a new note', true, { note: 'Other' }],
  ['a new state', true, WAITING_ON_PERSON],
  ['a withdrawn approval', true, unapproved],
  ['an approved reply', true, { messages: [reply] }],
  ['an erased reply', true, { messages: [] }],
  ['only another time and run', false, { updatedAt: '2027-01-01T00:00:00.000Z', run: 'cart' }],
])('for a copy with %s, differing is %s', (_, expected, fields) => {
  const base = { messages: [pending] }
  expect(differs(copy(base), copy(base, fields))).toBe(expected)
})

test.each([
  ['a deletion', 'annotation.deleted', {}, { deleted: true }, 'person', undefined],
  ['an undone deletion', 'annotation.restored', { deleted: true }, {}, 'person', undefined],
  ['the start of work', 'annotation.started', {}, WORKING, 'agent', undefined],
  [
    'a closing reply',
    'annotation.resolved',
    {},
    { ...RESOLVED, messages: [answer] },
    'agent',
    undefined,
  ],
  ['a rejection', 'annotation.rejected', {}, REJECTED, 'person', undefined],
  ['an approval', 'annotation.approved', unapproved, {}, 'person', { words: 'note' }],
  ['a reply that reopens', 'message.added', RESOLVED, { messages: [reply] }, 'person', undefined],
  [
    'an unapproved reply',
    'message.added',
    {},
    { messages: [pending] },
    'person',
    { unapproved: true },
  ],
  ['a reopening', 'annotation.reopened', RESOLVED, {}, 'person', undefined],
  ['a rewritten note', 'annotation.updated', {}, { note: 'Other' }, 'person', { words: 'note' }],
  [
    'a rewritten, unapproved note',
    'annotation.updated',
    {},
    { note: 'Other', ...unapproved },
    'person',
    { unapproved: true },
  ],
])('%s is logged as %s', (_, event, before, after, actor, data) => {
  expect(eventBetween(copy(before), copy(after))).toEqual({ event, actor, data })
})
