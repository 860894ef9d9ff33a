import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../support/sandbox.ts'

test('PINLOOP_DEBUG=1 makes a command print an error that it otherwise ignores', async () => {
  const project = repository()
  await project.note('Larger')
  // Listing notes works without git.
  rmSync(join(project.bin, 'git'))
  const listed = { exitCode: 0, stdout: expect.stringContaining('Larger') }
  expect(await project.cli(['list'])).toMatchObject({ ...listed, stderr: '' })
  expect(
    await project.cli(['list'], { env: { ...project.env, PINLOOP_DEBUG: '1' } }),
  ).toMatchObject({
    ...listed,
    stderr: expect.stringMatching(/^\[pinloop\] Ignored: .*git status failed: .*ENOENT\n +at /),
  })
})
