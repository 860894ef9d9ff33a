import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { execa, execaSync } from 'execa'
import { onTestFinished } from 'vitest'
import which from 'which'
import { CLI, SCRIPTED_AGENT } from './paths.ts'

export const SCRIPTED_CONFIG = { agent: { command: ['node', SCRIPTED_AGENT] } }

export type Sandbox = ReturnType<typeof createSandbox>

/**
 * A project folder with an environment of its own: a scratch HOME, and a PATH that holds only node
 * and git, so that no agent or credential of this machine can be found.
 */
export function createSandbox(files: Record<string, string | Buffer> = {}) {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'pinloop-test-')))
  const [root, home, bin] = ['app', 'home', 'bin'].map((name) => join(base, name))
  for (const path of [root, home, bin]) mkdirSync(path)
  symlinkSync(process.execPath, join(bin, 'node'))
  symlinkSync(which.sync('git'), join(bin, 'git'))
  const env: Record<string, string> = { HOME: home, PATH: bin, GIT_CONFIG_NOSYSTEM: '1' }
  const options = { cwd: root, env, extendEnv: false }

  const sandbox = {
    base,
    root,
    bin,
    env,
    cliPath: CLI,
    path: (path: string) => join(root, path),
    has: (path: string) => existsSync(join(root, path)),
    read: (path: string) => readFileSync(join(root, path), 'utf8'),
    write(entries: Record<string, string | Buffer>) {
      for (const [path, content] of Object.entries(entries)) {
        mkdirSync(dirname(join(root, path)), { recursive: true })
        writeFileSync(join(root, path), content)
      }
    },
    configure: (config: object) => sandbox.write({ 'pinloop.config.json': JSON.stringify(config) }),
    git: (...args: string[]) =>
      execaSync(
        'git',
        ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args],
        options,
      ).stdout,
    commitAll() {
      if (!sandbox.has('.git')) sandbox.git('init', '--initial-branch=main')
      sandbox.git('add', '--all')
      sandbox.git('commit', '--message=Commit')
    },
    cli: (args: string[], more = {}) =>
      execa(process.execPath, [sandbox.cliPath, ...args], { ...options, reject: false, ...more }),
    json: async (...args: string[]) => JSON.parse((await sandbox.cli([...args, '--json'])).stdout),
    /** Adds a code annotation whose note is a script for the scripted agent. */
    script: (script: object) => sandbox.json('add', JSON.stringify(script), '--artifact', 'code'),
    remove: () => rmSync(base, { recursive: true, force: true, maxRetries: 5 }),
  }
  sandbox.write(files)
  return sandbox
}

/** A sandbox that lasts for the current test. */
export function folder(files: Record<string, string | Buffer> = {}) {
  const sandbox = createSandbox(files)
  onTestFinished(sandbox.remove)
  return sandbox
}

/** The same with one commit, and the scripted agent configured. */
export function repository(files: Record<string, string | Buffer> = {}) {
  const sandbox = folder(files)
  sandbox.configure(SCRIPTED_CONFIG)
  sandbox.commitAll()
  return sandbox
}
