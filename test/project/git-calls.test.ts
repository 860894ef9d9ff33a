import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { git, gitBytes, gitList, type GitOptions } from '../../project/git/git.ts'
import { repository, takeEnvironmentOf } from '../support/sandbox.ts'

function checkout(files: Record<string, string | Buffer> = {}) {
  const project = repository(files)
  takeEnvironmentOf(project)
  return project
}

// A call with an input goes through execa, and any other through simple-git.
describe.for<[string, GitOptions]>([
  ['without an input', {}],
  ['with an input', { input: '' }],
])('a call of git %s', ([, options]) => {
  test('fails with git’s message or exit code, unless that code is allowed', async () => {
    const { root } = checkout()
    const silent = ['rev-parse', '--verify', '--quiet', 'missing']
    await expect(git(root, silent, options)).rejects.toMatchObject({
      code: 'failed',
      message: 'git rev-parse failed: it ended with 1',
    })
    await expect(git(root, ['cat-file', '-t', 'gône'], options)).rejects.toThrow(
      /^git cat-file failed: fatal: Not a valid object name gône$/,
    )
    await expect(git(root, silent, { ...options, allowedExitCode: 128 })).rejects.toThrow('with 1')
    expect(await git(root, silent, { ...options, allowedExitCode: 1 })).toBe('')
  })

  test('fails if git or the folder is missing', async () => {
    const { root, base } = checkout()
    await expect(git(join(base, 'gone'), ['status'], options)).rejects.toThrow(/^git status failed/)
    vi.stubEnv('PATH', base)
    await expect(git(root, ['status'], options)).rejects.toThrow(
      /^git status failed: spawn git ENOENT$/,
    )
  })

  test('takes the user’s config and ordinary variables, but no other repository', async () => {
    const project = checkout({ '../config': '[user]\nname = Mine\n' })
    const warn = vi.spyOn(process, 'emitWarning')
    onTestFinished(() => warn.mockRestore())
    for (const name of ['EDITOR', 'VISUAL', 'PAGER', 'PREFIX', 'SSH_ASKPASS', 'GIT_DIR'])
      vi.stubEnv(name, 'elsewhere')
    vi.stubEnv('GIT_CONFIG_GLOBAL', project.path('../config'))
    expect(await git(project.root, ['config', 'user.name'], options)).toBe('Mine')
    expect(await git(project.root, ['rev-parse', '--git-dir'], options)).toBe('.git')
    expect(warn).not.toHaveBeenCalled()
  })

  test('takes file names literally, and runs no hook', async () => {
    const names = ['*.txt', '--upload-pack=x', '-c', 'é 漢.txt']
    const project = checkout(Object.fromEntries([...names, 'other.txt'].map((it) => [it, ''])))
    expect(await gitList(project.root, ['ls-files', '-z', '--', ...names], options)).toEqual(names)
    project.write({ '.git/hooks/post-checkout': '#!/bin/sh\n: > hooked\n' })
    chmodSync(project.path('.git/hooks/post-checkout'), 0o755)
    await git(project.root, ['checkout', '-b', 'ours'], options)
    expect(project.has('hooked')).toBe(false)
    project.git('checkout', '-b', 'theirs')
    expect(project.has('hooked')).toBe(true)
  })

  test('does not wait for stdin', async () => {
    expect(await git(checkout().root, ['stripspace'], options)).toBe('')
  })
})

test('bytes go to git and come back unchanged', async () => {
  const { root } = checkout()
  const input = Buffer.from([0, 255, 128, 13, 10])
  const id = await git(root, ['hash-object', '-w', '--stdin'], { input })
  expect(await gitBytes(root, ['cat-file', 'blob', id])).toEqual(input)
})

test('DEBUG=* does not make a command print its calls of git', async () => {
  const project = repository()
  expect(await project.cli(['edits'], { env: { ...project.env, DEBUG: '*' } })).toMatchObject({
    exitCode: 0,
    stderr: '',
  })
})
