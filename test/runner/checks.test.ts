import { expect, test } from 'vitest'
import { repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

/** A check that fails with one error line for each "bad" in a.txt, and leaves report.txt behind. */
const LINT = `fs.writeFileSync('report.txt', '')
for (const [word] of fs.readFileSync('a.txt', 'utf8').matchAll(/bad\\w*/g)) { console.log('error: ' + word); process.exitCode = 1 }`

function checked(text, more = {}) {
  const project = repository({ 'a.txt': text })
  project.configure({
    ...SCRIPTED_CONFIG,
    checks: [{ name: 'lint', command: ['node', '-e', LINT] }, 'node -e 0'],
    ...more,
  })
  return project
}

test('a change that breaks a check gets the evidence and one more try', async () => {
  const project = checked('')
  await project.script({
    tries: [{ append: { 'a.txt': 'badly' } }, { replace: [['a.txt', 'badly', 'well']] }],
  })
  const { items } = await project.json('run')
  expect(items).toMatchObject([
    {
      outcome: 'done',
      proof: { verdict: 'unverified', checks: [{ status: 'passed' }, { name: 'node -e 0' }] },
    },
  ])
  expect([items[0].summary, project.read('.pinloop/kept/run-1/during-proof.patch')]).toEqual([
    expect.stringContaining('during-proof.patch'),
    expect.stringContaining('report.txt'),
  ])
  expect(project.tasks()[1].prompt).toMatch(/first try broke something[^]*error: badly/)
  expect(project.git('diff', '--name-only', 'pinloop/run-1^', 'pinloop/run-1')).toBe('a.txt')
})

test('what failed before is not blamed on the agent, and a further error is', async () => {
  const project = checked('badold ')
  await project.script({ append: { 'a.txt': 'fine ' } })
  const { id } = await project.script({ append: { 'a.txt': 'badnew ' } })
  const { exitCode, stdout } = await project.cli(['run', '--json'])
  expect([exitCode, JSON.parse(stdout).items]).toMatchObject([
    1,
    [
      { outcome: 'done', proof: { checks: [{ status: 'failed-before' }, {}] } },
      { outcome: 'failed', commit: null, proof: { verdict: 'broken' } },
    ],
  ])
  expect([project.tasks().length, project.git('show', 'pinloop/run-1:a.txt')]).toEqual([
    3,
    'badold fine ',
  ])
  const { status, messages } = await project.json('show', id)
  expect([
    status,
    messages[0].body.includes('error: badnew'),
    messages[0].body.includes('badold'),
  ]).toEqual(['open', true, false])
})

test('with no browser the checks still run and the verdict says why, and --no-proof skips all', async () => {
  const project = checked('', { proof: { browser: 'no-such-browser' } })
  const note = (text) =>
    project.json('add', JSON.stringify({ append: { 'a.txt': text } }), '--page', '/')
  const { id } = await note('fine')
  expect((await project.json('run')).items[0].proof).toMatchObject({
    verdict: 'unverified',
    checks: [{ status: 'passed' }, {}],
  })
  expect((await project.json('show', id)).messages[0].body).toContain(
    'Unverified: There is no browser "no-such-browser".',
  )
  await note('bad')
  expect((await project.json('run', '--no-proof')).items).toMatchObject([
    { outcome: 'done', proof: null },
  ])
})
