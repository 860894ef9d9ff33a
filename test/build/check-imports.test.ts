import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { ROOT } from '../support/paths.ts'
import { folder } from '../support/sandbox.ts'

const ALLOWED = {
  model: [],
  overlay: ['model'],
  project: ['model'],
  runner: ['model', 'project'],
  server: ['model', 'project', 'runner'],
  plugin: ['model', 'project', 'runner', 'server'],
  cli: ['model', 'project', 'runner', 'server'],
}
const PARTS = Object.keys(ALLOWED)

/** Runs the import check on a project with these files, and returns the lines that it prints. */
async function check(files: Record<string, string>): Promise<string[]> {
  const { stderr, exitCode } = await execa('node', [join(ROOT, 'build/check-imports.js')], {
    cwd: folder(files).root,
    reject: false,
    lines: true,
  })
  expect(exitCode).toBe(stderr.length > 0 ? 1 : 0)
  return stderr
}

const refusedFiles = async (files: Record<string, string>): Promise<Set<string>> =>
  new Set((await check(files)).map((line) => line.split(' ')[0]))

test('the import check refuses every import that goes the wrong way, and no other', async () => {
  const pairs = PARTS.flatMap((from) => PARTS.filter((to) => to !== from).map((to) => [from, to]))
  const refused = await refusedFiles({
    ...Object.fromEntries(
      pairs.map(([from, to]) => [`${from}/${to}.ts`, `export * from '../${to}/a.ts'`]),
    ),
    ...Object.fromEntries(
      pairs.map(([from, to]) => [`${from}/deep/${to}.ts`, `await import('../../${to}/b/c.ts')`]),
    ),
  })
  const wrong = pairs.filter(([from, to]) => !ALLOWED[from].includes(to))
  expect(refused).toEqual(
    new Set(wrong.flatMap(([from, to]) => [`${from}/${to}.ts`, `${from}/deep/${to}.ts`])),
  )
})

test('browser code imports nothing of Node and only types of the operations, and nothing imports the package', async () => {
  const refused = {
    'model/node.ts': `import 'node:fs'`,
    'model/operations.ts': `import type { Operations } from '#operations'`,
    'overlay/node.tsx': `import { join } from 'path'; export const a = <b />`,
    'overlay/operations.ts': `import { operations } from '#operations'`,
    'cli/package.ts': `import 'pinloop'`,
    'server/package.ts': `import 'pinloop/vite'`,
  }
  const allowed = {
    'project/node.ts': `import 'node:fs'`,
    'overlay/types.ts': `import type { Operations } from '#operations'`,
    'plugin/generated.ts': `export const code = "import 'pinloop'" // import 'pinloop'`,
  }
  expect(await refusedFiles({ ...refused, ...allowed })).toEqual(new Set(Object.keys(refused)))
})

test('a folder of the overlay imports only from lower layers', async () => {
  expect(
    await check({
      'overlay/editor/sideways.ts': `import '../team/a.ts'`,
      'overlay/new/unlisted.ts': `import '../page/a.ts'`,
      'overlay/page/up.ts': `await import('../ui/a.ts')`,
      'overlay/ui/down.ts': `import '../page/a.ts'; import '../options.ts'`,
    }),
  ).toEqual([
    `overlay/editor/sideways.ts imports '../team/a.ts'. overlay/editor may import only from lower layers, and overlay/team is not in one.`,
    `overlay/new/unlisted.ts imports '../page/a.ts'. overlay/new has no layer. Add it to OVERLAY_LAYERS.`,
    `overlay/page/up.ts imports '../ui/a.ts'. overlay/page may import only from lower layers, and overlay/ui is not in one.`,
  ])
})

test('a cycle between folders is refused at any depth, though no file is in a cycle', async () => {
  const refused = await refusedFiles({
    'runner/code/a/deeper/one.ts': `import '../../b/two.ts'`,
    'runner/code/b/one.ts': `import '../two.ts'`,
    'runner/code/one.ts': `import './a/two.ts'`,
    'runner/code/outside/one.ts': `import '../a/two.ts'`,
  })
  expect(refused).toEqual(
    new Set(['runner/code/a/deeper/one.ts', 'runner/code/b/one.ts', 'runner/code/one.ts']),
  )
})

test('a cycle of type imports is refused too', async () => {
  expect(
    await check({
      'model/a/one.ts': `import type { B } from '../b/two.ts'`,
      'model/b/one.ts': `export type A = import('../a/two.ts').A`,
    }),
  ).toEqual([
    `model/a/one.ts imports '../b/two.ts'. Folders must form no cycle: model/a -> model/b -> model/a`,
    `model/b/one.ts imports '../a/two.ts'. Folders must form no cycle: model/b -> model/a -> model/b`,
  ])
})
