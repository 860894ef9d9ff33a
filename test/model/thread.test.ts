import { expect, test } from 'vitest'
import {
  ELSEWHERE,
  REJECTED,
  RESOLVED,
  threadChangeOf,
  WAITING_ON_AGENT,
  WAITING_ON_PERSON,
  WORKING,
} from '../../model/annotations/thread.ts'
import { annotation } from '../support/annotations.ts'

const reply = (from, approved = true) => ({ verb: 'reply', from, approved })
const [resolve, reject, reopen, approve] = ['resolve', 'reject', 'reopen', 'approve'].map(
  (verb) => ({ verb }),
)

test.each([
  [
    'a person’s reply reopens a closed thread',
    RESOLVED,
    reply('person'),
    { state: WAITING_ON_AGENT },
  ],
  ['an agent’s reply waits on the person', {}, reply('agent'), { state: WAITING_ON_PERSON }],
  ['an unapproved reply leaves the state', RESOLVED, reply('person', false), {}],
  ['a reply to a held note leaves the state', { held: true }, reply('agent'), {}],
  [
    'resolving detaches from the run',
    { ...WORKING, run: 'a' },
    resolve,
    { state: RESOLVED, run: null },
  ],
  [
    'rejecting detaches from the run',
    { ...RESOLVED, run: 'a' },
    reject,
    { state: REJECTED, run: null },
  ],
  ['resolving again keeps the run', { ...RESOLVED, run: 'a' }, resolve, { state: RESOLVED }],
  ['reopening hands it to the agent', REJECTED, reopen, { state: WAITING_ON_AGENT }],
  ['reopening is ignored while a run works on it', { ...WORKING, run: 'a' }, reopen, null],
  [
    'reopening takes it back from a teammate',
    { ...WORKING, run: ELSEWHERE },
    reopen,
    { state: WAITING_ON_AGENT },
  ],
  [
    'approving hands it to the agent',
    { ...RESOLVED, approved: false },
    approve,
    { state: WAITING_ON_AGENT },
  ],
  ['approving again is ignored', RESOLVED, approve, null],
])('%s', (_, fields, action, change) => {
  expect(threadChangeOf(annotation(fields), action)).toEqual(change)
})
