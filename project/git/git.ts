import { devNull } from 'node:os'
import { messageOf, PinloopError } from '../../model/error.ts'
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
]

/** Git flags that stop paths from being read as globs, and read-only commands from rewriting the user's index. */
const FLAGS = ['--literal-pathspecs', '--no-optional-locks']

const GLOBAL_ARGUMENTS = [...SETTINGS.flatMap((setting) => ['-c', setting]), ...FLAGS]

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

const gitError = (args: string[], reason: string): PinloopError =>
  new PinloopError('failed', `git ${args[0]} failed: ${oneLine(reason)}`)

/** Runs git in `directory`, with the user's hooks disabled, and returns its standard output. */
export async function gitBytes(
  directory: string,
  args: string[],
  { env, input = '', allowedExitCode = 0 }: GitOptions = {},
): Promise<Buffer> {
  const { execa } = await import('execa')
  const result = await execa('git', [...GLOBAL_ARGUMENTS, ...args], {
    cwd: directory,
    env: gitEnvironment(env),
    extendEnv: false,
    input,
    encoding: 'buffer',
    stripFinalNewline: false,
    maxBuffer: Infinity,
    // Git is not killed if Pinloop exits first, so that it finishes its work and leaves no lock file behind.
    cleanup: false,
    reject: false,
  })
  const { exitCode, signal, stdout, stderr, cause } = result
  if (exitCode === 0 || exitCode === allowedExitCode) return Buffer.from(stdout)
  if (cause) throw gitError(args, messageOf(cause))
  throw gitError(args, Buffer.from(stderr).toString() || `it ended with ${signal ?? exitCode}`)
}

/** Like `gitBytes`, but returns text. It uses simple-git, unless the call has an `input`. */
async function gitText(
  directory: string,
  args: string[],
  options: GitOptions = {},
): Promise<string> {
  if (options.input !== undefined) return (await gitBytes(directory, args, options)).toString()
  const { simpleGit } = await import('simple-git')
  const env = gitEnvironment(options.env)
  try {
    // Each call gets a new simple-git instance, because an instance has one environment and queues its commands.
    return await simpleGit(directory, {
      // By default simple-git rejects `core.hooksPath`, and ordinary variables such as `EDITOR`.
      allowConfig: SETTINGS.map((setting) => setting.replace(/=.*/, '')),
      allowEnvironment: Object.keys(env),
      // simple-git's ban on abbreviated options would also apply to git commands that the user's git filters run.
      unsafe: { allowAbbreviatedOptions: true },
      // Output is complete only when the pipes close, which may be long after git exits.
      completion: { onClose: true, onExit: false },
      // An empty input closes git's stdin, which simple-git would leave open.
      input: () => Buffer.alloc(0),
      // By default simple-git counts a non-zero exit code as success if stderr is empty.
      errors(_, { exitCode, stdErr }) {
        if (exitCode === 0 || exitCode === options.allowedExitCode) return undefined
        const reason = Buffer.concat(stdErr).toString()
        // A negative code means that git could not start, and stderr then holds a stack trace.
        if (exitCode < 0) return Buffer.from(reason.replace(/^Error: |\n.*/gs, ''))
        return Buffer.from(reason || `it ended with ${exitCode ?? 'a signal'}`)
      },
    })
      .env(env)
      // simple-git waits 50 ms after a command that printed nothing. An empty chunk counts as output.
      .outputHandler((_, stdout) => stdout.once('end', () => stdout.emit('data', Buffer.alloc(0))))
      .raw([...GLOBAL_ARGUMENTS, ...args])
  } catch (error) {
    throw gitError(args, messageOf(error))
  }
}

/** Runs git and returns its output as trimmed text. */
export async function git(
  directory: string,
  args: string[],
  options?: GitOptions,
): Promise<string> {
  return (await gitText(directory, args, options)).trim()
}

/** Runs git and splits its NUL-separated output, as `-z` produces. */
export async function gitList(
  directory: string,
  args: string[],
  options?: GitOptions,
): Promise<string[]> {
  return (await gitText(directory, args, options)).split('\0').filter(Boolean)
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
