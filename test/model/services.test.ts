import { expect, test } from 'vitest'
import { configSchema } from '../../model/config/config.ts'
import { planServices } from '../../model/services/plan.ts'
import { toDnsLabel } from '../../model/services/templates.ts'

const plan = (config, choice?) => planServices(configSchema.parse(config), choice)
const server = (more = {}) => ({ command: 'serve', ...more })

test('with no config the app is the project’s Vite', () => {
  expect(plan({})).toEqual({ app: 'app', services: [{ name: 'app', dependsOn: [] }] })
})

test('a service comes after those it depends on, and after the step whose output it needs', () => {
  const services = {
    web: { dependsOn: ['api'] },
    api: server({ env: { KEY: '{{seed.output}}', WEB: '{{web.url}}' } }),
    seed: { step: 'seed' },
  }
  expect(plan({ services }).services.map(({ name }) => name)).toEqual(['seed', 'api', 'web'])
})

test('a variant that is named comes before the preset’s, and a remote one needs nothing', () => {
  const variants = {
    staging: { url: 'https://staging.test' },
    mock: { command: 'mock', env: { B: '2' } },
  }
  const config = {
    services: {
      db: server(),
      api: server({ dependsOn: ['db'], env: { A: '1' }, variants }),
      web: {},
    },
    presets: { light: { api: 'staging' } },
  }
  const api = (choice) => plan(config, choice).services.find(({ name }) => name === 'api')
  expect(api({ preset: 'light' })).toEqual({
    name: 'api',
    url: 'https://staging.test',
    dependsOn: [],
  })
  expect(api({ preset: 'light', variants: { api: 'mock' } })).toMatchObject({
    command: 'mock',
    env: { A: '1', B: '2' },
    dependsOn: ['db'],
  })
  expect(api({ preset: 'light', variants: { api: 'local' } })).toMatchObject({ command: 'serve' })
})

test.each([
  [
    { a: server({ dependsOn: ['b'] }), b: server({ dependsOn: ['a'] }) },
    {},
    'in a cycle: a → b → a.',
  ],
  [{ a: server({ dependsOn: ['b'] }) }, {}, 'depends on "b", and there is no such service'],
  [
    { a: server({ env: { X: '{{b.url}}' } }) },
    {},
    'refers to {{b.url}}, and there is no service "b"',
  ],
  [{ a: server({ env: { X: '{{a.host}}' } }) }, {}, 'That service has: url, address, port.'],
  [{ a: { command: 'serve {{b.output}}' }, b: { step: 'x' } }, {}, 'where a shell could run it'],
  [{ a: server() }, { variants: { a: 'fast' } }, 'has no variant "fast". There is: local.'],
  [{ a: server() }, { preset: 'light' }, 'There is no preset "light"'],
])('a mistake in the services is named: %#', (services, choice, message) => {
  expect(() => plan({ services }, choice)).toThrow(message)
})

test('any name makes a part of a host name, and no two the same', () => {
  const labels = ['fix-1', 'Fix.1', 'fix_1', '修正', '修理'].map(toDnsLabel)
  expect([
    labels[0],
    new Set(labels).size,
    labels.every((it) => /^[a-z\d]([a-z\d-]*[a-z\d])?$/.test(it)),
  ]).toEqual(['fix-1', 5, true])
})
