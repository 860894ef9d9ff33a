import fc from 'fast-check'
import { expect, test } from 'vitest'
import { describeValues, withoutQueryValues } from '../../model/flight/format-values.ts'
import { selectRecentEvents } from '../../model/flight/recent.ts'
import { recentLines } from '../../model/flight/format-entries.ts'
import { chunksOf, joinWords, wordsOf } from '../../model/recording/audio-chunks.ts'
import { proposalsOf } from '../../model/recording/proposed-notes.ts'
import { createResampler } from '../../model/recording/audio-format.ts'
import { createRecorder } from '../../overlay/flight/recorder.ts'

/** Builds timed words from phrases that are keyed by their start in seconds. Each word lasts 300 ms. */
const spoken = (phrases) =>
  Object.entries(phrases)
    .toSorted(([a], [b]) => Number(a) - Number(b))
    .flatMap(([second, text]) =>
      text.split(' ').map((word, index) => ({
        text: word,
        start: second * 1000 + index * 300,
        end: second * 1000 + index * 300 + 280,
      })),
    )

test.each([
  [
    'a click just after "this"',
    [1.5, 9],
    { 1: 'this one is too small' },
    ['1: This one is too small'],
  ],
  [
    'a click just before it, and not an earlier one',
    [1, 4.5],
    { 5: 'this is wrong' },
    ['2: This is wrong'],
  ],
  [
    'a click, and words about it some seconds later',
    [1],
    { 6: 'the price is wrong' },
    ['1: The price is wrong'],
  ],
  [
    'words, and a click just after them',
    [1, 21.5],
    { 20: 'the price is wrong' },
    ['2: The price is wrong'],
  ],
  [
    'two things in one breath',
    [1.1, 2.6],
    { 1: 'this is too small and this too big' },
    ['1: This is too small', '2: This too big'],
  ],
  [
    'two things with a comma between',
    [1.1, 2.3],
    { 1: 'this is too small, this too big' },
    ['1: This is too small', '2: This too big'],
  ],
  [
    'two sentences on one click',
    [1],
    { 1: 'this is wrong.', 3: 'make it blue.' },
    ['1: This is wrong. Make it blue.'],
  ],
  ['words far from any click', [1], { 30: 'it all feels slow' }, ['null: It all feels slow']],
])('speech is tied to its click: %s', (_, clicks, phrases, expected) => {
  const markers = clicks.map((second, index) => ({ number: index + 1, at: second * 1000 }))
  const proposals = proposalsOf({ kind: 'walkthrough', markers, words: spoken(phrases) })
  expect(
    proposals.filter(({ note }) => note).map(({ marker, note }) => `${marker}: ${note}`),
  ).toEqual(expected)
})

test('speech with no pause loses and doubles no word where chunks meet, though each chunk garbles its ends', () => {
  const vocabulary = fc.constantFrom(
    ...'the a price is too small and this button very very wrong'.split(' '),
  )
  fc.assert(
    fc.property(
      fc.array(vocabulary, { minLength: 90, maxLength: 400 }),
      fc.integer({ min: -60, max: 60 }),
      (texts, skew) => {
        const words = spoken({ 0: texts.join(' ') })
        const chunks = chunksOf(Array(texts.length * 15).fill(5000))
        let [joined, until] = [[], 0]
        for (const [index, chunk] of chunks.entries()) {
          const heard = words.filter(({ start, end }) => end > chunk.start && start < chunk.end)
          const text = heard
            .map((it) => (it.start < chunk.start || it.end > chunk.end ? 'mumble' : it.text))
            .join(' ')
          const shift = chunk.start + (index % 2) * skew
          const times = heard.map(({ start, end }) => ({ start: start - shift, end: end - shift }))
          joined = joinWords(joined, wordsOf({ text, times }, chunk), {
            start: chunk.start,
            end: until,
          })
          until = chunk.end
        }
        expect(chunks.length).toBeGreaterThan(1)
        expect(Math.max(...chunks.map(({ start, end }) => end - start))).toBeLessThan(30_000)
        expect(joined.map(({ text }) => text)).toEqual(texts)
      },
    ),
    { seed: 10 },
  )
})

test('sound keeps its length and level at any rate and block size', () => {
  for (const rate of [8000, 16_000, 44_100, 48_000]) {
    const resample = createResampler(rate)
    const samples = Array.from({ length: rate / 100 }, () =>
      resample(new Float32Array(100).fill(0.5)),
    ).flat()
    expect([samples.length, new Set(samples.map((it) => Math.round(it / 10)))]).toEqual([
      16_000,
      new Set([1638]),
    ])
  }
})

test('values become one line with no secrets, and no getter of the app runs', () => {
  const circular = { name: 'cart' }
  circular.self = circular
  const sly = {
    get total() {
      throw new Error('It ran')
    },
  }
  expect(
    describeValues([
      'paid\nwith',
      { password: 'hunter2', items: [1] },
      'Bearer abcdefgh1234',
      'https://a.test/?token=xyz',
    ]),
  ).toBe('paid with {password: REDACTED, items: [1]} REDACTED https://a.test/?token=REDACTED')
  expect(describeValues([circular, sly])).toMatch(
    /^\{name: "cart", self: .*…\}+ \{total: undefined\}$/,
  )
  expect(describeValues(['x'.repeat(1e6)])).toHaveLength(500)
  expect(withoutQueryValues('/api/me?email=a@b.test&page=2#top')).toBe('/api/me?email&page')
})

test('the recorder keeps the last 1,000 events, and an old error outranks fresh chatter in a prompt', async () => {
  const recorder = createRecorder(async () => [])
  const read = recorder.reader()
  for (let count = 0; count < 1200; count += 1) recorder.add('log', [count])
  expect([
    recorder.entries().length,
    recorder.entries()[0].text,
    (await read()).length,
    await read(),
  ]).toEqual([1000, '200', 1000, []])

  const now = Date.now()
  const errors = [700, 200, 100].map((seconds) => ({
    kind: 'error',
    text: seconds === 700 ? 'Stale' : 'Boom',
    at: now - seconds * 1000,
  }))
  const lines = recentLines(selectRecentEvents([...errors, ...recorder.entries()], now))
  expect([lines.length, lines[0]]).toEqual([6, '100 s before, error: Boom (2 times)'])
  expect(selectRecentEvents([{ kind: 'navigation', text: '/', at: now }], now)).toBeUndefined()
})

test.each([
  [new Error('password=hunter2')],
  ['console.log:', 'token=hunter2'],
  [{ body: JSON.stringify({ password: 'hunter2' }) }],
  ['accessToken', { value: 'hunter2' }],
  [{ pwd: 'hunter2', otp: 'hunter2' }],
  ['{"password":"correct hunter2 battery"}'],
  ['sk_live_hunter2hunter2hunter2hunter2'],
  [`/reset/${'hunter2'.repeat(5)}`],
])('no secret is left of %j', (...values) => {
  expect(describeValues(values)).toContain('REDACTED')
  expect(describeValues(values)).not.toContain('hunter2')
})
