import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse as parseJson } from 'jsonc-parser'
import { parse as parseToml } from 'smol-toml'
import { expect, test } from 'vitest'
import { withPlugin } from '../../cli/setup/vite-config.ts'
import { copyShop, linkPackages } from '../support/dev-server.ts'
import { folder, repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const IMPORT = "import pinloop from 'pinloop/vite'\n"
const VITE = "import { defineConfig } from 'vite'\n"

test.each([
  ['one line', 'export default defineConfig({ plugins: [react()«, pinloop()»] })'],
  ['an empty list', 'export default { plugins: [«pinloop()»] }'],
  ['no list', 'export default { base: "/a/"«, plugins: [pinloop()]» }'],
  [
    'a list with comments',
    'export default {\n\tplugins: [\n\t\treact(), // ours, (really)«\n\t\tpinloop(),»\n\t\t// old(),\n\t],\n}',
  ],
  [
    'no trailing comma',
    'export default {\n  plugins: [\n    (a && b())«,» // why«\n    pinloop()»\n  ]\n}',
  ],
  [
    'a function',
    'export default defineConfig(async ({ mode }) => {\n  const env = load(mode)\n  return { plugins: [a(env)«, pinloop()»].filter(Boolean) }\n})',
  ],
  [
    'constants',
    'const plugins = [a()«, pinloop()»]\nconst config = { plugins } satisfies UserConfig\nexport default config',
  ],
  [
    'other lists of plugins',
    'export default { css: { postcss: { plugins: [a] } }, "plugins": [b({ plugins: [] })«, pinloop()»] }',
  ],
])('the plugin is added to a config with %s, and nothing else changes', (_, marked) => {
  const after = withPlugin(VITE + marked.replace(/«[^»]*»/g, ''))
  expect(after).toBe(VITE + IMPORT + marked.replace(/[«»]/g, ''))
  expect(withPlugin(after)).toBe(after)
})

test.each([
  'module.exports = { plugins: [] }',
  'export default { ...shared }',
  'export default mergeConfig(base, {})',
  'export default { plugins: load() }',
  'export default () => { if (a) return { plugins: [] }; return {} }',
  'const pinloop = 1\nexport default {}',
  'export default {',
])('%j is left alone', (code) => {
  expect(withPlugin(code)).toBe(null)
})

test('init shows its changes, keeps what is there, and changes nothing the second time', async () => {
  const config =
    '\ufeffimport react from "x";\r\n// pinloop/vite\r\nexport default { plugins: [react()] };\r\n'
  const before = {
    'vite.config.ts': config,
    '.mcp.json':
      '{\n\t// Ours\n\t"mcpServers": {\n\t\t"db": { "command": "db" }, // keep\n\t},\n}\n',
    '.codex/config.toml': '# Ours\nmodel = "m"\n\n[mcp_servers.db]\ncommand = "db" # keep',
    '.cursor/rules/a.md': '',
    '.gemini/settings.json': '{ "theme": "dark" }',
    'opencode.jsonc': '// keep\n{}\n',
    '.claude/skills/feature-editor/SKILL.md': 'Mine\n',
  }
  const project = repository(before)
  const dry = await project.cli(['init', '--dry-run'])
  expect(dry.stdout).toContain('+import pinloop from "pinloop/vite";')
  expect(project.git('status', '--porcelain', '--ignored')).toBe('')

  expect(await project.json('init')).toMatchObject({
    applied: true,
    agents: ['Claude Code', 'Codex', 'Cursor', 'Gemini CLI', 'OpenCode'],
    manual: [],
  })
  expect(project.read('vite.config.ts')).toBe(
    config
      .replace('\r\n', '\r\nimport pinloop from "pinloop/vite";\r\n')
      .replace('()]', '(), pinloop()]'),
  )
  const server = { command: 'npx', args: ['--no', 'pinloop', 'mcp'] }
  const both = { db: { command: 'db' }, pinloop: server }
  const json = (path) => parseJson(project.read(path))
  expect(json('.mcp.json')).toEqual({ mcpServers: both })
  expect(parseToml(project.read('.codex/config.toml'))).toEqual({ model: 'm', mcp_servers: both })
  expect(json('.cursor/mcp.json')).toEqual({ mcpServers: { pinloop: server } })
  expect(json('.gemini/settings.json')).toEqual({ theme: 'dark', mcpServers: { pinloop: server } })
  expect(json('opencode.jsonc').mcp.pinloop).toEqual({
    type: 'local',
    command: ['npx', ...server.args],
  })
  for (const [path, text] of Object.entries(before))
    for (const comment of text.match(/(\/\/|#) \w+/g) ?? [])
      expect(project.read(path)).toContain(comment)
  expect(project.read('.claude/skills/feature-editor/SKILL.md')).toBe('Mine\n')
  expect(readdirSync(project.path('.agents/skills'))).toHaveLength(5)
  expect(readdirSync(project.env.HOME)).toEqual([])

  project.commitAll()
  expect(await project.json('init')).toMatchObject({ applied: false, changes: [] })
  expect(project.git('status', '--porcelain')).toBe('')
})

test('where init cannot edit safely, it prints the lines and leaves the file', async () => {
  const project = folder({
    'vite.config.cjs': 'module.exports = {}',
    '.mcp.json': '{ broken',
    '.codex/config.toml': 'mcp_servers = { db = { command = "db" } }',
  })
  const outside = join(project.base, 'settings.json')
  writeFileSync(outside, '{}')
  mkdirSync(project.path('.gemini'))
  symlinkSync(outside, project.path('.gemini/settings.json'))
  const { stdout, exitCode } = await project.cli(['init'])
  expect(exitCode).toBe(0)
  for (const text of [
    IMPORT,
    '"mcpServers"',
    '[mcp_servers.pinloop]',
    'Add this to .gemini/settings.json',
  ])
    expect(stdout).toContain(text)
  expect([
    project.read('vite.config.cjs'),
    project.read('.mcp.json'),
    readFileSync(outside, 'utf8'),
  ]).toEqual(['module.exports = {}', '{ broken', '{}'])
})

test('doctor passes a working project, and gives a remedy for each failure', async () => {
  const shop = folder()
  copyShop(shop)
  linkPackages(shop)
  shop.configure({ ...SCRIPTED_CONFIG, proof: { browser: 'node' } })
  shop.commitAll()
  await shop.note('One')
  expect(await shop.json('doctor')).toMatchObject({ ok: true })

  const broken = folder({
    'vite.config.js': 'export default {}',
    '.pinloop/pinloop.db': 'No database. '.repeat(99),
  })
  broken.configure({ proof: { browser: 'no-such-browser' } })
  const { stdout, exitCode } = await broken.cli(['doctor', '--json'])
  const remedies = Object.fromEntries(JSON.parse(stdout).checks.map((it) => [it.name, it.remedy]))
  expect(exitCode).toBe(1)
  expect(remedies).toMatchObject({
    node: null,
    git: expect.stringContaining('git init'),
    vite: expect.stringContaining('Install'),
    plugin: 'Add it with: pinloop init',
    agent: expect.stringContaining('npm install -g'),
    browser: expect.stringContaining('proof.browser'),
    store: expect.stringContaining('move it away'),
  })
})
