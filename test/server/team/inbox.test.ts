import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import Database from 'libsql'
import { expect, test } from 'vitest'
import { findSimilarReport, stemsOf } from '../../../model/annotations/cluster-reports.ts'
import { PNG } from '../../support/annotations.ts'
import { packageSet } from '../../support/package-sets.ts'
import { folder, takeEnvironmentOf } from '../../support/sandbox.ts'
import { asVisitor, hosted, report, service, source } from '../../support/team.ts'

test.each([
  ['The pay button does nothing', 'Nothing happens when I press pay', 'source', true],
  ['Make the pay button blue', 'It crashes the tab', 'source', false],
  ['Prices are wrong', 'wrong price!', 'page', true],
  ['The pay button does nothing', 'Nothing happens when I press pay', 'page', false],
  ['Prices are wrong', 'Prices are wrong', 'nothing', false],
  ['支付按钮没有反应', '点击支付按钮无反应', 'anchor', true],
  ['!!!', '???', 'source', false],
])('"%s" and "%s" with the same %s: %s', (a, b, shared, isSame) => {
  const at = (note, own) => ({
    source: own,
    anchor: own,
    page: own,
    [shared]: 'same',
    stems: stemsOf(note),
  })
  expect(Boolean(findSimilarReport(at(a, 'a'), [at(b, 'b')]))).toBe(isSame)
})

test('reports about one thing form a cluster that counts people, and can be split and merged', async () => {
  const { visitor, owner, handler } = await hosted()
  const say = async (who, note, at) =>
    (await visitor(who).post('/annotations', report(note, {}, at))).id
  const ids = [await say('a', 'Pay does nothing'), await say('a', 'Pay still does nothing')]
  await handler.work()
  ids.push(await say('b', 'Nothing happens on pay'))
  const unrelated = await say('c', 'Nothing is in the logo', source('src/Logo.tsx'))
  await handler.work()
  const clusters = async () =>
    (await owner.get('/clusters')).clusters.map(({ reports, people }) => [reports, people])
  expect(await clusters()).toEqual([[3, 2]])
  await owner.post('/clusters/split', { ids: [ids[2]] })
  expect(await clusters()).toEqual([[2, 1]])
  const { cluster } = await owner.post('/clusters/merge', { ids: [unrelated, ids[0], ids[2]] })
  await owner.post(`/annotations/${ids[1]}/delete`)
  expect([await clusters(), (await owner.get(`/annotations?cluster=${cluster}`)).total]).toEqual([
    [[3, 3]],
    3,
  ])
})

test('triage sees only the report and its picture, reaches no other agent, and its failure loses nothing', async () => {
  const home = folder({
    'triage.js': `const fs = require('fs'), task = JSON.parse(fs.readFileSync(0, 'utf8'))
      if (task.prompt.includes('Crash')) process.exit(3)
      const triage = { category: 'bug', urgency: 'high', reasons: [task.role, fs.readdirSync('.').join()], files: ['src/Pay.tsx:3', 'made-up.ts'] }
      console.log(JSON.stringify({ outcome: 'acknowledged', summary: '', triage }))`,
  })
  takeEnvironmentOf(home)
  const agent = { command: ['node', home.path('triage.js')] }
  const { visitor, owner, handler, log } = await hosted(
    { agent, projects: { default: { triage: true, settleSeconds: 0, triagePerDay: 2 } } },
    home,
  )
  const { id } = await visitor('a').post('/annotations', report('Too pale'))
  await visitor('a').post(`/annotations/${id}/picture`, { data: PNG })
  for (const note of ['Crash', 'Past the limit'])
    await visitor('a').post('/annotations', report(note))
  await handler.work()
  const { annotations } = await owner.get('/annotations')
  expect(annotations.map(({ triage }) => triage)).toEqual([
    {
      agent: 'Agent',
      category: 'bug',
      urgency: 'high',
      reasons: ['triage', expect.stringMatching(/^\w+\.png$/)],
      files: ['src/Pay.tsx'],
    },
    undefined,
    undefined,
  ])
  expect(annotations.map(({ status, approved }) => [status, approved])).toEqual(
    Array.from({ length: 3 }, () => ['open', false]),
  )
  expect([log.join(), (await owner.get('/deliveries')).deliveries.length]).toEqual([
    expect.stringContaining('exited with code 3'),
    2,
  ])
  await owner.post(`/annotations/${id}/approve`)
  expect(
    JSON.stringify([await owner.get('/collection'), await visitor('a').get('/annotations')]),
  ).not.toContain('urgency')
})

test('an export keeps a person’s text as text, follows the filter, and its JSON can be imported', async () => {
  const { visitor, owner } = await hosted()
  await visitor('a', { name: '@Ada' }).post(
    '/annotations',
    report('=HYPERLINK("x"), é\n## Annotation 2', { category: 'bug' }),
  )
  await visitor('b').post('/annotations', report('Left out'))
  const file = async (format) =>
    Buffer.from(
      await (await owner.send('GET', `/export?category=bug&format=${format}`)).arrayBuffer(),
    ).toString()
  const csv = await file('csv')
  expect(csv).toMatch(/^\ufeff"id",/)
  expect(csv).toContain(`"'=HYPERLINK(""x""), é\n## Annotation 2","'@Ada"`)
  expect((await file('markdown')).match(/^## .*/gm)).toEqual(['## Annotation 1'])
  const other = await hosted()
  await other.owner.post('/import', JSON.parse(await file('json')))
  expect((await other.owner.get('/annotations')).annotations).toMatchObject([
    { approved: false, reporter: { scope: 'submit' } },
  ])
})

test('a copy of a SQLite store that is in use restores its notes, pictures and tokens', async () => {
  const { visitor, home, submit } = await hosted({ database: '' })
  const { id } = await visitor('a').post('/annotations', report('Kept'))
  await visitor('a').post(`/annotations/${id}/picture`, { data: PNG })
  const backup = folder()
  cpSync(home.path('.pinloop/pictures'), backup.path('.pinloop/pictures'), { recursive: true })
  new Database(home.path('.pinloop/pinloop.db')).exec(
    `vacuum into '${backup.path('.pinloop/pinloop.db')}'`,
  )
  const restored = (await hosted({ database: '' }, backup)).as(submit, asVisitor('a'))
  expect((await restored.send('GET', `/annotations/${id}/picture`)).status).toBe(200)
})

/** Starts a scripted S3 bucket that verifies each request's signature with an independent library, aws4. */
async function bucket() {
  const aws4 = createRequire(join(packageSet('services'), 'package.json'))('aws4')
  const objects = new Map()
  const { url } = await service(({ method, url: path, headers, bytes }) => {
    const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(';')
    const request = {
      method,
      path,
      service: 's3',
      region: 'auto',
      doNotModifyHeaders: true,
      headers: Object.fromEntries(names.map((it) => [it, headers[it]])),
    }
    const signer = new aws4.RequestSigner(request, { accessKeyId: 'id', secretAccessKey: 'key' })
    signer.datetime = headers['x-amz-date']
    if (!headers.authorization.endsWith(signer.signature())) return [403]
    if (method === 'GET') return objects.has(path) ? [200, objects.get(path)] : [404]
    if (method === 'PUT') objects.set(path, bytes)
    else objects.delete(path)
    return [200]
  })
  return {
    objects,
    pictures: { s3: `${url}/shots`, region: 'auto', accessKeyId: 'id', secretAccessKey: 'key' },
  }
}

test.each(['disk', 'database', 's3'])(
  'pictures on %s come back, and go when their reporter or project is erased',
  async (place) => {
    const s3 = await bucket()
    const { visitor, owner, home, handler } = await hosted({
      database: '',
      pictures: place === 's3' ? s3.pictures : place,
    })
    const [ada, other] = [visitor('a', { name: 'Adaline', email: 'ada@example.com' }), visitor('b')]
    const ids = []
    for (const [who, note] of [
      [ada, 'Confidential'],
      [other, 'Stays'],
    ]) {
      const { id } = await who.post('/annotations', report(note))
      for (const _ of 'twice') await who.post(`/annotations/${id}/picture`, { data: PNG })
      ids.push(id)
    }
    const elsewhere = () =>
      s3.objects.size +
      (home.has('.pinloop/pictures') ? readdirSync(home.path('.pinloop/pictures')).length : 0)
    const picture = await owner.send('GET', `/annotations/${ids[0]}/picture`)
    expect([Buffer.from(await picture.arrayBuffer()).toString('base64'), elsewhere()]).toEqual([
      PNG,
      place === 'database' ? 0 : 2,
    ])

    await ada.post(`/annotations/${ids[0]}/delete`)
    expect(await owner.post('/erase', { reporter: 'ADA@example.com' })).toEqual({
      annotations: 1,
      replies: 0,
    })
    expect([(await owner.get('/annotations')).total, elsewhere()]).toEqual([
      1,
      place === 'database' ? 0 : 1,
    ])
    expect((await owner.send('POST', '/erase', { project: 'other' })).status).toBe(400)
    await owner.post('/erase', { project: 'default' })
    await handler.close()
    const files = readdirSync(home.path('.pinloop')).filter((it) => it.startsWith('pinloop.db'))
    expect([
      elsewhere(),
      /Confidential|Adaline|Stays|IHDR/i.test(
        files.map((it) => readFileSync(home.path(`.pinloop/${it}`), 'latin1')).join(),
      ),
    ]).toEqual([0, false])
  },
)
