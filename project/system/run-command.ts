import { delimiter, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { ancestorFolders } from './layout.ts'
import { startProcessGroup, type ProcessOptions } from './process-group.ts'

const MAX_OUTPUT_CHARACTERS = 256 * 1024

/** A running command from the project's config: a check, a service or a setup step. */
export type RunningCommand = {
  pid: number | undefined
  /** Resolves with the reason for failure, or null on exit code 0, after killing leftover child processes. */
  ended: Promise<string | null>
  output: () => string
  stdout: () => string
  stop: () => Promise<void>
}

export function lastLines(text: string, count = 15): string {
  const lines = text.trimEnd().split(/\r?\n/).slice(-count)
  return lines.map((line) => line.slice(0, 400)).join('\n')
}

/** Starts a command with the `node_modules/.bin` folders on `PATH`, as an npm script would have them. */
export function startCommand(options: ProcessOptions): RunningCommand {
  const { cwd, env } = options
  const key = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH'
  const binFolders = ancestorFolders(cwd).map((folder) => join(folder, 'node_modules', '.bin'))
  const path = [...binFolders, env[key]].join(delimiter)
  const child = startProcessGroup({ ...options, env: { ...env, [key]: path } })
  let [output, stdout] = ['', '']
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      const text = stripVTControlCharacters(chunk)
      child.log(text)
      output = (output + text).slice(-MAX_OUTPUT_CHARACTERS)
      if (stream === child.stdout) stdout = (stdout + text).slice(-MAX_OUTPUT_CHARACTERS)
    })
  }
  return {
    pid: child.pid,
    ended: child.ended.then(({ failure }) => failure),
    output: () => output,
    stdout: () => stdout,
    stop: child.stop,
  }
}

export type CommandResult = { failure: string | null; output: string; stdout: string }

/** Runs a command to completion, or stops it when it times out or the signal aborts. */
export async function runCommand(
  options: ProcessOptions,
  { seconds, signal }: { seconds?: number; signal?: AbortSignal },
): Promise<CommandResult> {
  signal?.throwIfAborted()
  const started = startCommand(options)
  const stop = (): void => void started.stop()
  const timeout = seconds ? AbortSignal.timeout(Math.ceil(seconds * 1000)) : undefined
  for (const each of [signal, timeout]) each?.addEventListener('abort', stop)
  const failure = await started.ended
  for (const each of [signal, timeout]) each?.removeEventListener('abort', stop)
  signal?.throwIfAborted()
  return {
    failure: timeout?.aborted ? `did not finish in ${seconds} s` : failure,
    output: started.output(),
    stdout: started.stdout(),
  }
}
