import { expect, test } from 'vitest'
import { classify } from '../../model/annotations/classify-artifact.ts'
import { classifierOf } from '../../model/config/artifact-globs.ts'
import { featuresAmong, featuresOf } from '../../model/runs/feature.ts'
import { annotationItem, editItem } from '../../model/runs/item.ts'
import { workingOrder } from '../../model/runs/working-order.ts'
import { shorten } from '../../model/text.ts'
import { stateAfterReply } from '../../model/annotations/thread.ts'
import { annotation } from '../support/annotations.ts'

const onFile = (path) => ({ targets: [], page: null, file: { path, line: null } })

test.each([
  ['requirements.md', 'requirements'],
  ['specs/cart/REQUIREMENTS.MD', 'requirements'],
  ['docs/Design.md', 'design'],
  ['design-decisions.md', 'design'],
  ['src/design-system/Button.tsx', 'code'],
  ['src/requirements.ts', 'code'],
  ['old-design.md', 'general'],
  ['Makefile', 'general'],
])('a note on %s is %s feedback', (path, artifact) => {
  expect(classify(onFile(path))).toBe(artifact)
})

test('a page note is code, an unanchored one general, and the person’s choice wins', () => {
  expect(classify({ targets: [], file: null, page: { domain: '', path: '/' } })).toBe('code')
  expect(classify({ targets: [], file: null, page: null })).toBe('general')
  expect(classify({ ...onFile('a.ts'), artifact: 'design' })).toBe('design')
})

test('work goes by artifact, then by file, oldest first', () => {
  const items = [
    ['1', 'general', 'x.txt'],
    ['2', 'code', 'b.ts'],
    ['3', 'code', 'a.ts'],
    ['4', 'design', 'design.md'],
    ['5', 'code', 'b.ts'],
    ['6', 'requirements', 'requirements.md'],
  ].map(([id, artifact, path]) => annotation({ id, artifact, ...onFile(path) }))
  const edit = editItem({ path: 'design.md', artifact: 'design', patch: '' })
  const ordered = workingOrder([edit, ...items.map(annotationItem)])
  expect(ordered.map(({ id }) => id)).toEqual(['6', '4', 'edit:design.md', '2', '5', '3', '1'])
})

test.each([
  ['open', 'person', 'open', 'agent'],
  ['open', 'agent', 'open', 'person'],
  ['resolved', 'person', 'open', 'agent'],
  ['resolved', 'agent', 'resolved', null],
  ['working', 'person', 'working', 'agent'],
])(
  'a thread that is %s and gets a reply from the %s is %s, waiting on %s',
  (before, from, status, waitingOn) => {
    expect(stateAfterReply({ status: before, waitingOn: null }, from)).toEqual({
      status,
      waitingOn,
    })
  },
)

test('shortening never cuts an emoji in half', () => {
  expect(shorten('ab😀cd', 4)).toBe('ab…')
})

test.each([
  ['docs/specs/Cart.MD', 'requirements'],
  ['app/0001.adr.md', 'design'],
  ['de\u0301cisions.md', 'design'],
  ['vendor/design.md', 'general'],
  ['src/shader.glsl', 'code'],
  ['other/specs/cart.md', 'general'],
  ['design.md', 'design'],
])('with globs in the config, %s is %s', (path, artifact) => {
  const globs = {
    requirements: ['./docs/specs/*.md'],
    design: ['*.adr.md', 'décisions.md'],
    code: ['*.glsl'],
    general: ['vendor/'],
  }
  expect(classifierOf(globs)(path)).toBe(artifact)
})

test('a file belongs to the nearest feature above it, or else perhaps to any', () => {
  const paths = [
    'cart/tasks.md',
    'cart/design.md',
    'cart/requirements.md',
    'cart/pay/Design.md',
    'lone/tasks.md',
    'a.ts',
  ]
  const features = featuresAmong(
    paths,
    classifierOf({ requirements: [], design: [], code: [], general: [] }),
  )
  const documentsOf = (file) => featuresOf(file, features).map(({ documents }) => documents.join())
  expect(documentsOf('cart/Row.tsx')).toEqual(['cart/requirements.md,cart/design.md,cart/tasks.md'])
  expect(documentsOf('cart/pay/Card.tsx')).toEqual(['cart/pay/Design.md'])
  expect(documentsOf('cartoon/a.ts')).toHaveLength(2)
})
