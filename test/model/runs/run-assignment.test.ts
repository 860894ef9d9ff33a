import { expect, test } from 'vitest'
import { annotationItem, editItem } from '../../../model/runs/item.ts'
import { availableTo, runToContinue } from '../../../model/runs/run-assignment.ts'
import { annotation } from '../../support/annotations.ts'

const note = (fields = {}) => annotationItem(annotation({ id: 'note', ...fields }))
const edit = editItem({ path: 'spec.md', artifact: 'requirements', patch: '' })
const result = (id, fields = {}) => ({ id, state: 'open', outcome: 'done', ...fields })
const run = (name, items = [], status = 'ready') => ({ name, items, status })

const ANY = ['a', 'b', undefined]

test.each([
  ['a new note goes to any run', note(), run('a'), ANY],
  ['a note left in a preview stays with that run', note({ preview: 'a' }), run('a'), ['a']],
  [
    'a note with an unreviewed result stays with that run',
    note(),
    run('a', [result('note')], 'running'),
    ['a'],
  ],
  [
    'a follow-up stays with the run that has its cause',
    note({ cause: 'first', run: 'a' }),
    run('a', [result('first')]),
    ['a'],
  ],
  [
    'a note whose task failed goes to any run',
    note(),
    run('a', [result('note', { outcome: 'failed' })]),
    ANY,
  ],
  [
    'a note whose result was dropped goes to any run',
    note(),
    run('a', [result('note', { state: 'dropped' })]),
    ANY,
  ],
  [
    'a follow-up of an accepted item goes to any run',
    note({ cause: 'first', run: 'a' }),
    run('a', [result('first', { state: 'accepted' })]),
    ANY,
  ],
  [
    'a note from the preview of a discarded run goes to any run',
    note({ preview: 'a' }),
    run('a', [], 'discarded'),
    ANY,
  ],
  ['an edit goes to any run', edit, run('a', [result(edit.id)]), ANY],
])('%s', (_, item, first, expected) => {
  const names = ANY.filter((name) => availableTo(name, [item], [first, run('b')]).length > 0)
  expect(names).toEqual(expected)
})

test.each([
  ['a new note starts a new run', note(), [run('a')], undefined, undefined],
  ['a new note continues the current run', note(), [run('a'), run('b')], 'b', 'b'],
  [
    'a reply continues the run with the result, not the current one',
    note(),
    [run('a'), run('b', [result('note')])],
    'a',
    'b',
  ],
  [
    'a reply continues the variant that worked on it last',
    note({ run: 'b' }),
    [run('a', [result('note')]), run('b', [result('note')])],
    undefined,
    'b',
  ],
  [
    'an interrupted note continues its run',
    note({ run: 'a' }),
    [run('a'), run('b')],
    undefined,
    'a',
  ],
  [
    'an edit continues the latest run that had it',
    edit,
    [run('a', [result(edit.id)]), run('b', [result(edit.id)]), run('c')],
    undefined,
    'b',
  ],
  [
    'a run that is still running is not continued',
    note({ preview: 'a' }),
    [run('a', [], 'running')],
    'a',
    undefined,
  ],
])('with no run named, %s', (_, item, runs, current, expected) => {
  expect(runToContinue([item], runs, current)?.name).toBe(expected)
})
