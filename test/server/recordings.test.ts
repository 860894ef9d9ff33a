import { expect, test } from 'vitest'
import * as recordings from '../../server/operations/recordings.ts'
import { folder } from '../support/sandbox.ts'
import { service } from '../support/team.ts'

const ID = '20260102-030405-abcd'
const target = (text) => ({
  source: null,
  sourceStack: [],
  componentPath: [],
  element: { tagName: 'b', text, html: '', selector: 'b' },
})

/**
 * Uploads a recording of two 1 s tones, at 1 s and 5 s, each starting with a click. Pieces are sent
 * twice, last first.
 */
async function recorded(transcriber, ticket = null) {
  const sandbox = folder()
  sandbox.configure({ transcriber })
  const tone = Buffer.from(
    Int16Array.from({ length: 16_000 }, (_, at) => Math.sin(at / 5) * 8000).buffer,
  ).toString('base64')
  const pieces = [1, 5].flatMap((second, index) => [
    { type: 'sound', sample: second * 16_000, data: tone },
    {
      type: 'marker',
      marker: {
        number: index + 1,
        at: second * 1000,
        page: null,
        context: null,
        targets: [target(`<i>${index}</i>`)],
      },
    },
  ])
  for (const piece of [
    { type: 'start', kind: 'walkthrough', ticket, page: null },
    ...pieces.toReversed(),
    ...pieces,
  ])
    await sandbox.invoke(recordings.addRecordingPiece, { id: ID, piece })
  return sandbox
}

async function formOf({ bytes, headers }) {
  const { file, ...fields } = Object.fromEntries(await new Response(bytes, { headers }).formData())
  const wav = Buffer.from(await file.arrayBuffer())
  const format = [
    wav.toString('latin1', 0, 4),
    wav.readUInt16LE(22),
    wav.readUInt32LE(24),
    wav.readUInt16LE(34),
    wav.length - 44 - wav.readUInt32LE(40),
  ]
  return { ...fields, name: file.name, format }
}

const MONO_16_KHZ = ['RIFF', 1, 16_000, 16, 0]
const notesOf = ([{ proposals }]) => proposals.map(({ marker, note }) => `${marker}: ${note}`)

test('a whisper.cpp server gets 16 kHz WAV at /inference, and its tokens become words', async () => {
  const said = [
    [' This', ' is', ' un', 'readable', '.'],
    [' That', ' too', '.'],
  ]
  const server = await service(() => {
    const tokens = said.shift()
    const words = tokens.map((word, at) => ({
      word,
      start: 0.3 + at / 5,
      end: 0.5 + at / 5,
      t_dtw: -1,
      probability: 0.9,
    }))
    return [
      200,
      {
        task: 'transcribe',
        text: `${tokens.join('')}\n`,
        segments: [{ id: 0, text: tokens.join(''), words }],
      },
    ]
  })
  const result = await (await recorded({ whisper: server.url })).json('transcribe')
  expect(notesOf(result)).toEqual(['1: This is unreadable.', '2: That too.'])
  expect(result[0].words[2]).toEqual({ text: 'unreadable.', start: 1420, end: 2020 })
  expect(server.requests.map(({ url }) => url)).toEqual(['/inference', '/inference'])
  expect(await formOf(server.requests[0])).toMatchObject({
    response_format: 'verbose_json',
    format: MONO_16_KHZ,
  })
})

test.each([
  [
    'whisper-1',
    { response_format: 'verbose_json', 'timestamp_granularities[]': 'word' },
    {
      words: [
        { word: 'This', start: 0.3, end: 0.5 },
        { word: 'one', start: 0.5, end: 0.9 },
      ],
    },
  ],
  ['gpt-4o-transcribe', { response_format: 'json' }, {}],
])('an OpenAI-compatible endpoint is asked for what %s can give', async (model, fields, times) => {
  const server = await service(() => [200, { text: 'This one.', ...times }])
  const sandbox = await recorded({
    openai: `${server.url}/v1`,
    model,
    apiKey: '$SPEECH_KEY',
    language: 'en',
  })
  sandbox.env.SPEECH_KEY = 'made-up'
  expect(notesOf(await sandbox.json('transcribe'))).toEqual(['1: This one.', '2: This one.'])
  expect(server.requests[0]).toMatchObject({
    url: '/v1/audio/transcriptions',
    headers: { authorization: 'Bearer made-up' },
  })
  expect(await formOf(server.requests[0])).toEqual({
    model,
    language: 'en',
    name: 'audio.wav',
    format: MONO_16_KHZ,
    ...fields,
  })
})

test('with no transcriber or a failing one all is kept, and "transcribe --send" makes the annotations later, once', async () => {
  const sandbox = await recorded(undefined, 'SHOP-12')
  const home = `.pinloop/recordings/SHOP-12/${ID}`
  const sound = sandbox.read(`${home}/audio.wav`)
  expect(await sandbox.cli(['transcribe'])).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining('No transcriber is configured'),
  })
  sandbox.configure({ transcriber: { whisper: (await service(() => [500, 'out of memory'])).url } })
  expect((await sandbox.cli(['transcribe'])).stdout).toContain('answered 500: out of memory')
  expect((await sandbox.cli(['recordings', '--ticket', 'shop-12'])).stdout).toContain(
    'to transcribe',
  )
  expect(sandbox.read(`${home}/audio.wav`)).toBe(sound)

  sandbox.configure({
    transcriber: {
      command: ['node', '-e', 'console.log("this <script>alert(1)</script>\\n## 0:09 Click 9")'],
    },
  })
  await sandbox.cli(['transcribe', '--send'])
  await sandbox.cli(['transcribe', ID, '--send'])
  expect(await sandbox.json('list')).toMatchObject([
    { recording: { id: ID, at: 1000 } },
    { recording: { at: 5000 } },
  ])
  expect(sandbox.read(`${home}/player.html`)).not.toMatch(/<script>alert|<i>/)
  expect(sandbox.read(`${home}/walkthrough.md`).match(/^## .*/gm)).toEqual([
    '## 0:01 Click 1',
    '## 0:05 Click 2',
  ])
})

test('a recording is filed under a ticket and deleted, and no ticket leads out of its folder', async () => {
  const sandbox = await recorded(undefined)
  expect(await sandbox.cli(['recordings', ID, '--ticket', '../../x'])).toMatchObject({
    exitCode: 2,
  })
  expect(await sandbox.json('recordings', ID, '--ticket', 'T-1')).toMatchObject({
    folder: `.pinloop/recordings/T-1/${ID}`,
  })
  await sandbox.cli(['recordings', ID, '--delete'])
  expect(await sandbox.json('recordings')).toEqual([])
})

test('doctor finds a local whisper.cpp server, or says how to set one up', async () => {
  const sandbox = folder()
  expect((await sandbox.cli(['doctor'])).stdout).toContain('whisper-server -m')
  sandbox.env.PINLOOP_WHISPER_URL = (
    await service(() => [200, { status: 'ok' }, { server: 'whisper.cpp' }])
  ).url
  expect((await sandbox.cli(['doctor'])).stdout).toContain(
    `"whisper": "${sandbox.env.PINLOOP_WHISPER_URL}"`,
  )
})
