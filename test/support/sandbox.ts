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
import { onTestFinished, vi } from 'vitest'
import which from 'which'
import { OWNER } from '../../server/access/caller.ts'
import { findLayout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { addAnnotation } from '../../server/operations/write-annotations.ts'
import { CLI, SCRIPTED_AGENT } from './paths.ts'

export const SCRIPTED_CONFIG = { agent: { command: ['node', SCRIPTED_AGENT] } }

/** Runs `work` on the project in this process, which is quicker than starting a CLI command. */
async function inProject(root: string, work) {
  const project = await openProject(findLayout(root))
  return work(project).finally(() => project.close())
}

const addNote = (root: string, fields: object) =>
  inProject(root, (project) =>
    addAnnotation.invoke({ project, caller: OWNER }, { clientId: crypto.randomUUID(), ...fields }),
  )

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
  const env: Record<string, string> = {
    HOME: home,
    PATH: bin,
    GIT_CONFIG_NOSYSTEM: '1',
    PINLOOP_WHISPER_URL: '',
    PINLOOP_PHONE_ADDRESS: '127.0.0.2',
  }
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
    cli: (args: string[], { nodeOptions = [], ...more } = {}) =>
      execa(process.execPath, [...nodeOptions, sandbox.cliPath, ...args], {
        ...options,
        reject: false,
        ...more,
      }),
    json: async (...args: string[]) => JSON.parse((await sandbox.cli([...args, '--json'])).stdout),
    /** Adds a code annotation whose note is a script for the scripted agent. */
    script: (script: object) => addNote(root, { note: JSON.stringify(script), artifact: 'code' }),
    /** Like `script`, but the annotation is on a file and optionally a line, as in `a.ts:3`. */
    scriptOn(place: string, script: object) {
      const [path, line] = place.split(':')
      return addNote(root, {
        note: JSON.stringify(script),
        file: { path, line: Number(line) || null },
      })
    },
    /** Invokes an operation as the owner, in this process. */
    invoke: (operation, input = {}) =>
      inProject(root, (project) => operation.invoke({ project, caller: OWNER }, input)),
    note: (note: string, fields = {}) => addNote(root, { note, artifact: 'code', ...fields }),
    inStore: (work) => inProject(root, ({ store }) => work(store)),
    /** Returns the tasks that the scripted agent has received so far. */
    tasks: () =>
      existsSync(join(home, 'tasks.jsonl'))
        ? readFileSync(join(home, 'tasks.jsonl'), 'utf8')
            .split('\n')
            .slice(0, -1)
            .map((line) => JSON.parse(line))
        : [],
    /** Each pending edit's path, with its added and removed lines. */
    edits: async () =>
      Object.fromEntries(
        (await sandbox.json('edits')).map(({ path, patch }) => [
          path,
          patch.match(/^[+-](?!\+\+ |-- ).*/gm)?.join(' ') ?? '',
        ]),
      ),
    remove: () => rmSync(base, { recursive: true, force: true, maxRetries: 5 }),
  }
  sandbox.write(files)
  return sandbox
}

/** Creates a sandbox that is removed when the current test finishes. */
export function folder(files: Record<string, string | Buffer> = {}) {
  const sandbox = createSandbox(files)
  onTestFinished(sandbox.remove)
  return sandbox
}

/** Like `folder`, but as a git repository with one commit and the scripted agent configured. */
export function repository(files: Record<string, string | Buffer> = {}) {
  const sandbox = folder(files)
  sandbox.configure(SCRIPTED_CONFIG)
  sandbox.commitAll()
  return sandbox
}

/**
 * Replaces this process's environment with the sandbox's for one test, so an in-process runner's
 * children get only that.
 */
export function takeEnvironmentOf({ env }: Sandbox) {
  for (const name of Object.keys({ ...process.env, ...env })) vi.stubEnv(name, env[name])
  // The real home folder was cached when this process started, so set the state folder explicitly.
  vi.stubEnv('XDG_STATE_HOME', join(env.HOME, '.local', 'state'))
  onTestFinished(() => void vi.unstubAllEnvs())
}
