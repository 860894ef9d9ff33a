import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { configSchema } from '../model/config/config.ts'
import { planServices } from '../model/services/plan.ts'
import { ROOT } from './support/paths.ts'
import { repository } from './support/sandbox.ts'

const read = (page) => readFileSync(join(ROOT, page), 'utf8')
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'examples/README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

const examplesIn = (page, language) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].flatMap(([, own, code]) =>
    own === language ? code : [],
  )

const anchorsIn = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test.each(PAGES)('each link in %s leads to a file, and to a heading in it', (page) => {
  const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsIn(target).includes(anchor))
  })
  expect(broken.map(([link]) => link)).toEqual([])
})

test.each(PAGES.flatMap((page) => examplesIn(page, 'json').map((json) => [page, json])))(
  'a config in %s is valid',
  (_, json) => {
    expect(planServices(configSchema.parse(JSON.parse(json))).services).not.toEqual([])
  },
)

test('the agent that the manual shows does a run', async () => {
  const project = repository({
    'package.json': '{ "type": "module" }',
    'my-agent.js': examplesIn('docs/agents.md', 'js')[0],
  })
  project.configure(
    JSON.parse(examplesIn('docs/agents.md', 'json').find((it) => it.includes('my-agent.js'))),
  )
  await project.cli(['add', 'Ship it', '--artifact', 'code'])
  await project.cli(['accept', (await project.json('run')).name])
  expect(project.read('tasks.md')).toBe('- Ship it\n')
})
