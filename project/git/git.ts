import { spawn } from 'node:child_process'
import { devNull } from 'node:os'
import { PinloopError } from '../../model/error.ts'
import { oneLine } from '../../model/text.ts'

/** The environment variables passed to git. Others, such as a hook's `GIT_DIR`, could select another repository. */
const INHERITED_VARIABLE =
  /^(?!GIT_)|^GIT_(CONFIG_(GLOBAL|SYSTEM|NOSYSTEM)|(AUTHOR|COMMITTER)_(NAME|EMAIL)|EXEC_PATH)$/i

const SETTINGS = [
  `core.hooksPath=${devNull}`,
  'core.safecrlf=false',
  'core.quotePath=false',
  'core.longpaths=true',
  'i18n.commitEncoding=UTF-8',
  'i18n.logOutputEncoding=UTF-8',
  'log.showSignature=false',
  'submodule.recurse=false',
].flatMap((setting) => ['-c', setting])

/** Git flags that stop paths from being read as globs, and read-only commands from rewriting the user's index. */
const FLAGS = ['--literal-pathspecs', '--no-optional-locks']

export type GitOptions = {
  env?: Record<string, string>
  input?: string | Uint8Array
  /** A non-zero exit code of git to treat as success. */
  allowedExitCode?: number
}

function gitEnvironment(extra: GitOptions['env']): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED_VARIABLE.test(name))
  return { ...Object.fromEntries(inherited), LANGUAGE: 'en', ...extra }
}

/** Runs git in `directory`, with the user's hooks disabled, and returns its standard output. */
export function gitBytes(
  directory: string,
  args: string[],
  { env, input, allowedExitCode }: GitOptions = {},
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const fail = (reason: string): void =>
      reject(new PinloopError('failed', `git ${args[0]} failed: ${oneLine(reason)}`))
    const child = spawn('git', [...SETTINGS, ...FLAGS, ...args], {
      cwd: directory,
      env: gitEnvironment(env),
      windowsHide: true,
    })
    const [output, errors]: [Buffer[], Buffer[]] = [[], []]
    child.stdout.on('data', (chunk: Buffer) => output.push(chunk))
    child.stderr.on('data', (chunk: Buffer) => errors.push(chunk))
    // Writing fails if git exits before reading its input. The `close` handler below reports git's own error.
    child.stdin.on('error', () => undefined).end(input)
    child.on('error', (error) => fail(error.message))
    child.on('close', (code, signal) => {
      if (code === 0 || code === allowedExitCode) resolve(Buffer.concat(output))
      else fail(Buffer.concat(errors).toString() || `it ended with ${signal ?? code}`)
    })
  })
}

/** Runs git and returns its output as trimmed text. */
export async function git(
  directory: string,
  args: string[],
  options?: GitOptions,
): Promise<string> {
  return (await gitBytes(directory, args, options)).toString().trim()
}

/** Runs git and splits its NUL-separated output, as `-z` produces. */
export async function gitList(
  directory: string,
  args: string[],
  options?: GitOptions,
): Promise<string[]> {
  return (await gitBytes(directory, args, options)).toString().split('\0').filter(Boolean)
}

export function joinNul(parts: string[]): string {
  return parts.map((part) => `${part}\0`).join('')
}

/** Returns the id of the git object that a revision names, or an empty string if there is none. */
export function resolveRevision(directory: string, revision: string): Promise<string> {
  return git(directory, ['rev-parse', '--verify', '--quiet', revision], { allowedExitCode: 1 })
}

/** A commit counts as its own ancestor. */
export async function isAncestor(
  directory: string,
  ancestor: string,
  of: string,
): Promise<boolean> {
  const missing = await git(directory, ['rev-list', '--max-count=1', ancestor, `^${of}`, '--'])
  return missing === ''
}
