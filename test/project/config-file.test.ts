import { expect, test } from 'vitest'
import { loadConfig } from '../../project/config-file.ts'
import { findLayout } from '../../project/system/layout.ts'
import { folder, repository } from '../support/sandbox.ts'

const load = (content) => loadConfig(findLayout(folder({ 'pinloop.config.json': content }).root))
const text = '{ "agent": { "command": ["café€"] } }'

test.each([
  ['a byte-order mark', `\ufeff${text}`],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ['CRLF, comments and trailing commas', '// Ours\r\n{ "agent": { "command": ["café€",], }, }\r\n'],
])('a config with %s reads like a clean one', (_, content) => {
  expect(load(content)).toMatchObject({ agent: { command: ['café€'], timeoutSeconds: 600 } })
})

test.each([
  ['{\n"agent" {} }', 'pinloop.config.json:2 is not valid JSON: colon expected.'],
  ['{ "agent": { "command": "node a.js" } }', 'agent.command: expected a list such as'],
  ['{ "agent": { "command": [] } }', 'agent.command: must start with the program to run'],
  ['{ "agent": 3 }', 'agent: expected an object such as'],
  [
    Buffer.from('{\n"$schema": "\xcf\xf0\xe8\xe2\xe5\xf2" }', 'latin1'),
    'json:2 is in an encoding that cannot be told',
  ],
  ['{ "agnet": {} }', 'Unrecognized key: "agnet". Did you mean "agent"?'],
  ['{ "Agent": {} }', 'Did you mean "agent"?'],
  [
    '{ "agent": { "timeout": 9 } }',
    'agent: Unrecognized key: "timeout". Did you mean "timeoutSeconds"?',
  ],
  ['{ "services": { "api": { "depends_on": [] } } }', 'Did you mean "dependsOn"?'],
  ['{ "worktree": { "colour": 1 } }', 'It takes copy, packages.'],
])('the config %j is refused with the cause', (content, message) => {
  expect(() => load(content)).toThrow(message)
})

test('a subfolder and a linked worktree share the main checkout’s state', () => {
  const project = repository({ 'apps/web/a.txt': '' })
  project.git('worktree', 'add', '../linked')
  const stateDir = project.path('.pinloop')
  expect(findLayout(project.path('apps/web'))).toMatchObject({ root: project.root, stateDir })
  expect(findLayout(project.path('../linked/apps'))).toMatchObject({
    root: project.path('../linked'),
    stateDir,
  })
  expect(loadConfig(findLayout(project.path('apps/web'))).agent.command).toHaveLength(2)
})

test('the config file is found in any letter case', () => {
  expect(
    loadConfig(findLayout(folder({ 'Pinloop.Config.JSON': text }).root)).agent.command,
  ).toEqual(['café€'])
})
