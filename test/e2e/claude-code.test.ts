import { expect, onTestFinished, test } from 'vitest'
import { callTool, installClaude } from '../support/claude.ts'
import { repository } from '../support/sandbox.ts'

async function projectWith(answer, notes = ['Change it']) {
  const project = repository()
  project.configure({})
  onTestFinished((await installClaude(project, answer)).stop)
  for (const note of notes) await project.cli(['add', note, '--page', '/'])
  return project
}

test('Claude Code has file tools alone, and cannot write outside its worktree', async () => {
  let offered: string[] = []
  const project = await projectWith(({ tools, toolResults }) => {
    offered = tools.filter((name) => name !== 'DeferredToolPlaceholder')
    return toolResults.length === 0
      ? callTool('Write', { file_path: project.path('escaped.txt'), content: '' })
      : callTool('StructuredOutput', { outcome: 'done', summary: 'Wrote it.' })
  })
  expect((await project.json('run')).items).toMatchObject([
    { outcome: 'failed', summary: expect.stringContaining('changed nothing') },
  ])
  expect(project.has('escaped.txt')).toBe(false)
  expect(offered.toSorted()).toEqual(['Edit', 'Glob', 'Grep', 'Read', 'StructuredOutput', 'Write'])
})

test('an answer that is no result leaves the annotation open', async () => {
  const project = await projectWith(() => ({ content: 'Looks fine to me.' }))
  expect((await project.cli(['run'])).exitCode).toBe(1)
  expect(await project.json('list')).toMatchObject([
    { status: 'open', messages: [{ body: expect.stringContaining('Claude Code') }] },
  ])
})

test.each([
  [401, 'Log in with: claude auth login'],
  [429, 'usage limit'],
])('a %i stops the run at once, with the remedy', async (status, remedy) => {
  const project = await projectWith(
    () => ({ status, error: { message: 'Refused' } }),
    ['First', 'Second'],
  )
  expect(await project.json('run')).toMatchObject({
    error: expect.stringContaining(remedy),
    remaining: 2,
    items: [{ outcome: 'failed' }],
  })
})
