import fc from 'fast-check'
import { expect, test } from 'vitest'
import { jsonEntry, tomlEntry } from '../cli/setup/mcp-entries.ts'
import { hasPlugin, withPlugin } from '../cli/setup/vite-config.ts'
import { decodePatch } from '../model/text-encoding.ts'
import { PinloopError } from '../model/error.ts'
import { applyPatchText } from '../model/files/apply-patch.ts'
import { withFormatOf, toBytes, toTextFile } from '../model/files/text-file.ts'
import { describeValues, withoutQueryValues } from '../model/flight/format-values.ts'
import { collectionToMarkdown } from '../model/annotations/markdown.ts'
import { pageKey } from '../model/page-key.ts'
import { newProblems } from '../model/proof/check-output.ts'
import { redactUrls } from '../model/redact-urls.ts'
import { referencesIn, toDnsLabel } from '../model/services/templates.ts'
import { matchesOrigin } from '../model/team/web-origins.ts'
import { isStateFolderUrl } from '../plugin/vite/state-folder-guard.ts'
import { scanQuickly } from '../plugin/tagging/scanner/index.ts'
import { extractResult } from '../runner/agents/parse-result.ts'
import { parseTranscriberOutput } from '../server/recordings/transcribers.ts'
import { isIpRange } from '../server/access/ip-addresses.ts'
import { annotation } from './support/annotations.ts'
import { report } from './support/team.ts'

const RUNS = { seed: Number(process.env.SEED ?? 11), numRuns: 300 }
const BITS = [
  ...'{}[]()<>"\'`\\/*%&?#=:;,.@+- \n\r\0\u2028é'.split(''),
  '\ud83d',
  '%25',
  '%zz',
  '{{',
  '}}',
  '/*',
  '//',
  '__proto__',
  '$&',
  '9999999999',
]

/** Generates variants of a valid input, with a few ranges deleted, duplicated or replaced. */
const mutated = (good) =>
  fc
    .array(fc.tuple(fc.nat(), fc.nat(12), fc.option(fc.constantFrom(...BITS, ''))), {
      maxLength: 5,
    })
    .map((edits) =>
      edits.reduce((text, [place, length, bit]) => {
        const at = place % (text.length + 1)
        return (
          text.slice(0, at) +
          (bit ?? text.slice(at, at + length).repeat(2)) +
          text.slice(at + length)
        )
      }, good),
    )

const PATCH =
  'diff --git a/a.md b/b.md\nrename from a.md\nrename to b.md\n--- a/a.md\n+++ b/b.md\n@@ -1,2 +1,2 @@\n one\n-two\n+three\n\\ No newline at end of file\n'
const ADDRESS = 'https://me:pw@a.test:8/orders/7?next=%2Fa%3Ftoken%3Dx&key=1#/cart?tab=2'

test.each([
  [
    'a patch',
    PATCH,
    (text) =>
      applyPatchText(text, (path) => (path === 'a.md' ? withFormatOf(null, 'one\ntwo\n') : null)),
  ],
  [
    'an agent’s answer',
    'Done: ```json\n{"outcome":"done","summary":"a {b}","followUps":[{"note":"c"}]}\n```',
    (text) => extractResult('Agent', text),
  ],
  [
    'a transcriber’s lines',
    'this one\n<s> 0.00 0.10 1.0\nthis(2) 0.20 0.40 0.9\n',
    parseTranscriberOutput,
  ],
  [
    'a transcriber’s JSON',
    '{"text":"a b","segments":[{"words":[{"word":" a","start":0,"end":1}]}]}',
    parseTranscriberOutput,
  ],
  [
    'a check’s output',
    'src/a.ts(3,4): error TS2322: no\n FAIL a.test.ts 12ms\n',
    (text) => newProblems('', text),
  ],
  [
    'a service’s template',
    'serve --port {{port}} --api {{api.url}}',
    (text) => [referencesIn(text), toDnsLabel(text)],
  ],
  [
    'an address',
    ADDRESS,
    (text) => [
      redactUrls(text),
      withoutQueryValues(text),
      describeValues([text]),
      pageKey(text, ['/orders/:id', text]),
      isStateFolderUrl(text),
    ],
  ],
  [
    'an origin',
    'https://*.staging.example.com:*',
    (text) => matchesOrigin(text, 'https://a.staging.example.com'),
  ],
  ['a range of addresses', '2001:db8::10.0.0.1/64', isIpRange],
  [
    'a source file',
    'const A = <T,>(a: T) => <a b="c" {...d}>{`${e}`}/* f */</a> / 2',
    (text) => scanQuickly(text, true),
  ],
])('%s that is damaged is read, or refused with a message of ours', (_, good, parse) => {
  expect(() => parse(good)).not.toThrow()
  fc.assert(
    fc.property(mutated(good), (text) => {
      try {
        parse(text)
      } catch (error) {
        if (!(error instanceof PinloopError)) throw error
      }
    }),
    RUNS,
  )
})

test.each([
  [
    'a Vite config',
    "import react from 'r'\n// plugins: []\nexport default defineConfig(() => ({\n  plugins: [react(), /* a */],\n}))\n",
    withPlugin,
  ],
  [
    'an MCP entry in JSON',
    '{\n  // Ours\n  "mcpServers": { "a": { "args": [1] }, },\n}\n',
    jsonEntry('mcpServers', { command: 'npx' }).addTo,
  ],
  [
    'an MCP entry in TOML',
    'model = "a" # Ours\n[mcp_servers.a]\ncommand = "b"\n',
    tomlEntry(['npx']).addTo,
  ],
])('init leaves %s alone or adds to it, and then has no more to add', (_, good, edit) => {
  expect([hasPlugin(good), edit(good)]).toEqual([false, expect.stringContaining('pinloop')])
  fc.assert(
    fc.property(mutated(good), (text) => {
      const edited = edit(text)
      expect(edited && edit(edited)).toBe(edited)
      expect(edited ?? 'pinloop').toContain('pinloop')
    }),
    RUNS,
  )
})

test('any bytes that are detected as text are written back unchanged', () => {
  const marks = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff], [0x61, 0])
  fc.assert(
    fc.property(
      marks,
      fc.array(fc.oneof(fc.integer({ min: 32, max: 255 }), fc.constantFrom(0, 10, 13, 0xd8)), {
        maxLength: 12,
      }),
      (mark, rest) => {
        const bytes = Uint8Array.from([...mark, ...rest])
        const file = toTextFile(bytes)
        expect(file ? toBytes(file) : bytes).toEqual(bytes)
        try {
          decodePatch(bytes, 'a.patch')
        } catch (error) {
          if (!(error instanceof PinloopError)) throw error
        }
      },
    ),
    { ...RUNS, numRuns: 3000 },
  )
})

test('no text in any field adds a line to the Markdown that is not a quotation', () => {
  const filled = (value, text) =>
    JSON.parse(JSON.stringify(value), (key, it) =>
      typeof it === 'string' && !/kind|artifact|status/.test(key) ? `a${text}` : it,
    )
  const { targets, page } = report('')
  const whole = annotation({
    targets,
    page,
    file: { path: 'a', line: 1, quote: { exact: 'a' } },
    cause: 'a',
    picture: 'a',
    messages: [{ author: { kind: 'person', name: 'a' }, body: 'a' }],
    recent: [{ kind: 'log', text: 'a', secondsAgo: 1, count: 1, stack: [targets[0].source] }],
  })
  const outline = (text) =>
    collectionToMarkdown(filled({ createdAt: 'a', page, annotations: [whole] }, text))
      .split(/[\n\r\u2028\u2029\u0085]/)
      .filter((it) => !it.startsWith('  >'))
      .map((it) => it.split(' ')[0])
  fc.assert(
    fc.property(
      mutated('\n\n## Annotation 2\n\nNote: b\n- c\n'),
      (text) => void expect(outline(text)).toEqual(outline('')),
    ),
    RUNS,
  )
})
