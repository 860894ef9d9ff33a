import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { openStore } from '../dist/node/server.js'
import { query, startPostgres } from '../test/support/postgres.ts'
import { createSandbox } from '../test/support/sandbox.ts'
import { quantile, type Row } from './statistics.ts'

const [RATE, SECONDS, LISTENERS] = [500, 20, 200]
const LIMIT_MS = 50

const VERBS =
  'is too small,does nothing,overlaps,is cut off,loads slowly,has a typo,flickers,is hard to read'.split(
    ',',
  )
const NOUNS =
  'button total header price menu logo banner table avatar footer filter dialog badge chart form'.split(
    ' ',
  )

/** Generates a report about one of 600 elements on 20 pages, with one of 120 complaints and one unique word. */
function sampleReport(number: number) {
  const [noun, place] = [NOUNS[number % NOUNS.length], (number * 7) % 600]
  const frame = (name: string) => ({
    filePath: `src/features/${name}.tsx`,
    lineNumber: place + 1,
    columnNumber: 5,
    componentName: name,
  })
  const sourceStack = [frame(`Part${place}`), frame('Section'), frame('App')]
  return {
    note: `The ${noun} ${VERBS[(number % 1009) % VERBS.length]}, see order ${number.toString(36)}x`,
    clientId: `report-${number}`,
    page: { domain: 'shop.test', path: `/page-${place % 20}` },
    targets: [
      {
        source: sourceStack[0],
        sourceStack,
        componentPath: ['Part', 'Section', 'App'],
        element: {
          tagName: 'p',
          text: noun,
          html: `<p class="${noun}">${noun}</p>`,
          selector: `#part-${place}`,
        },
      },
    ],
  }
}

async function startTeam() {
  const postgres = await startPostgres([])
  const home = createSandbox()
  const url = (home.env.DATABASE_URL = await postgres.newDatabase())
  const tokenOf = async (...flags: string[]) => (await home.json('token', 'create', ...flags)).token
  const [owner, submit] = [
    await tokenOf('--scope', 'owner'),
    await tokenOf('--scope', 'submit', '--rate', '1000000'),
  ]
  const child = home.cli(['serve', '--port', '0', '--json'])
  const api = `${JSON.parse((await once(child.stdout, 'data'))[0]).url}api`
  const agent = new Agent({ keepAlive: true })
  async function open(path: string, token: string, body?: object, headers = {}) {
    const sent = request(api + path, {
      agent,
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${token}`, ...headers },
    })
    return (await once(sent.end(JSON.stringify(body)), 'response'))[0]
  }
  async function timed(...args: Parameters<typeof open>) {
    const start = performance.now()
    const response = await open(...args)
    const text = Buffer.concat(await response.toArray()).toString()
    if (response.statusCode !== 200) throw new Error(text)
    return performance.now() - start
  }
  async function stop() {
    agent.destroy()
    child.kill()
    await child
    await postgres.stop()
    home.remove()
  }
  return { url, owner, submit, open, timed, stop }
}

/**
 * Collects the ids in a server-sent event stream. It parses nothing else, to leave the CPU to the server under test.
 */
function collectEventIds(stream: NodeJS.ReadableStream): number[] {
  const ids: number[] = []
  let rest = ''
  const scan = (bytes: Buffer) => {
    for (let at = bytes.indexOf('\nid: '); at !== -1; at = bytes.indexOf('\nid: ', at + 1)) {
      const end = bytes.indexOf(10, at + 1)
      if (end !== -1) ids.push(Number(bytes.toString('latin1', at + 5, end)))
    }
  }
  stream.on('data', (chunk: Buffer) => {
    // An `id:` line may be split between the previous chunk and this one.
    const seam = rest + chunk.toString('latin1', 0, chunk.indexOf(10) + 1 || 20)
    const [, id] = /^\nid: (\d+)\n$/.exec(seam) ?? []
    if (id) ids.push(Number(id))
    scan(chunk)
    const last = chunk.lastIndexOf(10)
    rest =
      (last === -1 ? rest : '') +
      chunk.toString('latin1', Math.max(last, 0), Math.max(last, 0) + 20)
  })
  return ids
}

/** Submits reports at a fixed rate, without waiting for responses. Every tenth is sent twice, to test deduplication. */
async function submitAll(
  { submit, timed }: Awaited<ReturnType<typeof startTeam>>,
  first: number,
  seconds: number,
) {
  const [start, answers] = [performance.now(), [] as Promise<number>[]]
  for (let index = 0; index < RATE * seconds; index += 1) {
    const wait = start + (index * 1000) / RATE - performance.now()
    if (wait > 0) await sleep(wait)
    const send = () =>
      timed('/annotations', submit, sampleReport(first + index), {
        'x-pinloop-reporter': `visitor-${index % 997}`.padEnd(16) + '.',
      })
    answers.push(send(), ...(index % 10 === 0 ? [send()] : []))
  }
  const times = await Promise.all(answers)
  return {
    rate: (RATE * seconds * 1000) / (performance.now() - start),
    slow: quantile(times, 0.95),
  }
}

export async function* load(): AsyncGenerator<Row> {
  const team = await startTeam()
  try {
    await submitAll(team, 0, 2)
    const alone = await submitAll(team, 1e6, SECONDS / 2)
    const [{ from }] = await query(team.url, 'select max(seq) as from from pinloop.events')
    const received: number[][] = []
    for (let count = 0; count < LISTENERS; count += 1)
      received.push(
        collectEventIds(
          await team.open('/events', team.owner, undefined, { 'last-event-id': from }),
        ),
      )
    const { rate, slow } = await submitAll(team, 2e6, SECONDS)
    const logged = (
      await query(team.url, `select seq from pinloop.events where seq > ${from} order by seq`)
    ).map(({ seq }) => seq)
    const answeredAt = performance.now()
    while (
      received.some((ids) => ids.length < logged.length) &&
      performance.now() - answeredAt < 60_000
    )
      await sleep(20)
    const behind = performance.now() - answeredAt
    const [{ stored }] = await query(
      team.url,
      "select count(*) as stored from pinloop.annotations where client_id like 'report-2______'",
    )
    const whole = received.filter(
      (ids) => ids.slice(0, logged.length).join() === logged.join(),
    ).length
    yield {
      measure: `Submissions with ${LISTENERS} listeners, against none`,
      pinloop: `${rate.toFixed(0)}/s, 95% within ${slow.toFixed(0)} ms`,
      baseline: `${alone.rate.toFixed(0)}/s, ${alone.slow.toFixed(0)} ms`,
      result: `${(rate / alone.rate).toFixed(2)}×; ${stored} of ${RATE * SECONDS} stored; ${whole} listeners had every event once, in order, ${behind.toFixed(0)} ms after the last answer`,
      target: `${RATE}/s`,
      met: rate >= RATE * 0.98 && Number(stored) === RATE * SECONDS && whole === LISTENERS,
    }
  } finally {
    await team.stop()
  }
}

const QUERIES: Record<string, (round: number) => string> = {
  'Listing a page of 50': (round) => `status=open&offset=${(round % 10) * 50}`,
  'Searching for a rare word': (round) => `search=${(5000 + round * 37).toString(36)}x`,
  'Searching for a word in a fifteenth of all': (round) => `search=${NOUNS[round % NOUNS.length]}`,
}

export async function* search(): AsyncGenerator<Row> {
  const team = await startTeam()
  const store = await openStore(team.url)
  const times: Record<string, number[]> = {}
  try {
    let count = 0
    for (const size of [10_000, 100_000]) {
      for (; count < size; count += 500) {
        const own = { artifact: 'code', approved: true, author: { kind: 'person', name: 'Owner' } }
        await store.addAnnotations(
          Array.from({ length: 500 }, (_, index) => ({ ...sampleReport(count + index), ...own })),
        )
      }
      await store.setSetting('sorted', await store.lastSeq())
      // Updates Postgres's statistics now, as autovacuum would within a minute.
      await query(team.url, 'vacuum analyze')
      for (const [name, filterOf] of Object.entries(QUERIES)) {
        const all: number[] = []
        for (let round = -10; round < 200; round += 1)
          all.push(
            await team.timed(
              `/annotations?newestFirst=true&limit=50&${filterOf(round + 10)}`,
              team.owner,
            ),
          )
        ;(times[name] ??= []).push(quantile(all.slice(10), 0.95))
      }
    }
  } finally {
    await store.close()
    await team.stop()
  }
  for (const [name, [few, many]] of Object.entries(times)) {
    yield {
      measure: `${name} on Postgres with 100,000 annotations, against 10,000`,
      pinloop: `${many.toFixed(0)} ms`,
      baseline: `${few.toFixed(0)} ms`,
      result: `${(many / few).toFixed(1)}×`,
      target: `${LIMIT_MS} ms`,
      met: many < LIMIT_MS,
    }
  }
}
