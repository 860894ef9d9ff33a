import { devNull } from 'node:os'
import { simpleGit } from 'simple-git'
import { PinloopError } from '../../model/error.ts'
import { oneLine } from '../../model/text.ts'

/** Variables such as `GIT_DIR`, set when Pinloop runs from a hook, would point git elsewhere. */
const DROPPED_VARIABLE = /^(GIT_.*|EDITOR|VISUAL|PAGER|PREFIX|SSH_ASKPASS)$/i
const KEPT_VARIABLE =
  /^GIT_(CONFIG_(GLOBAL|SYSTEM|NOSYSTEM)|(AUTHOR|COMMITTER)_(NAME|EMAIL)|EXEC_PATH)$/

type GitOptions = {
  env?: Record<string, string>
  /** An exit code besides 0 that is an answer, not a failure. */
  answers?: number
}

function environment(extra: GitOptions['env']): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => KEPT_VARIABLE.test(name) || !DROPPED_VARIABLE.test(name),
  )
  return { ...Object.fromEntries(inherited), ...extra }
}

/** Runs git in `directory` and gives its output. The user's hooks never run. */
export async function gitBytes(
  directory: string,
  args: string[],
  options: GitOptions = {},
): Promise<Buffer> {
  let output = Buffer.alloc(0)
  const env = environment(options.env)
  const config = [`core.hooksPath=${devNull}`, 'core.safecrlf=false', 'core.quotePath=false']
  try {
    await simpleGit({
      baseDir: directory,
      config,
      allowConfig: config.map((setting) => setting.replace(/=.*/, '')),
      allowEnvironment: Object.keys(env),
      errors: (error, { exitCode, stdOut, stdErr }) => {
        output = Buffer.concat(stdOut)
        if (exitCode === 0 || exitCode === options.answers) return undefined
        return stdErr.length > 0
          ? Buffer.concat(stdErr)
          : (error ?? Buffer.from(`exit code ${exitCode}`))
      },
    })
      .env(env)
      .raw(args)
    return output
  } catch (error) {
    const reason =
      error instanceof Error ? error.message.replace(/\n\s+at .*/gs, '') : String(error)
    throw new PinloopError('failed', `git ${args[0]} failed: ${oneLine(reason)}`, { cause: error })
  }
}

/** For answers of one line, such as an object's id. */
export async function git(
  directory: string,
  args: string[],
  options?: GitOptions,
): Promise<string> {
  return (await gitBytes(directory, args, options)).toString().trim()
}

/** The object that a name stands for, or an empty string. */
export function resolveRevision(directory: string, revision: string): Promise<string> {
  return git(directory, ['rev-parse', '--verify', '--quiet', revision], { answers: 1 })
}

export function splitNul(output: Buffer): string[] {
  return output.toString().split('\0').filter(Boolean)
}
