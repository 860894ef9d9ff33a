import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { ROOT } from './support/paths.ts'
import { folder } from './support/sandbox.ts'

const PARTS = ['model', 'overlay', 'server', 'runner', 'plugin', 'cli']
const ALLOWED = {
  model: [],
  overlay: ['model'],
  server: ['model'],
  runner: ['model', 'server'],
  plugin: ['model', 'server', 'runner'],
  cli: ['model', 'server', 'runner'],
}

test('the import check refuses every import that goes the wrong way, and no other', async () => {
  const pairs = PARTS.flatMap((from) => PARTS.filter((to) => to !== from).map((to) => [from, to]))
  const project = folder({
    '.oxlintrc.json': readFileSync(join(ROOT, '.oxlintrc.imports.json')),
    ...Object.fromEntries(
      pairs.map(([from, to]) => [`${from}/${to}.ts`, `export * from '../${to}/a.ts'`]),
    ),
    ...Object.fromEntries(
      pairs.map(([from, to]) => [`${from}/deep/${to}.ts`, `await import('../../${to}/b/c.ts')`]),
    ),
  })
  const { stdout } = await execa(join(ROOT, 'node_modules/.bin/oxlint'), ['--format', 'json'], {
    cwd: project.root,
    reject: false,
  })
  const refused = JSON.parse(stdout).diagnostics.map(({ filename }) => filename)
  const wrong = pairs.filter(([from, to]) => !ALLOWED[from].includes(to))
  expect(new Set(refused)).toEqual(
    new Set(wrong.flatMap(([from, to]) => [`${from}/${to}.ts`, `${from}/deep/${to}.ts`])),
  )
})
