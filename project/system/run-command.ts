import type { ChildProcessWithoutNullStreams } from 'node:child_process'
import { createWriteStream, mkdirSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
// Node's own `spawn` cannot start the `.cmd` shims that npm packages install on Windows.
import spawn from 'cross-spawn'
import type { Command } from '../../model/config/command.ts'
import { debugError } from '../../model/debug.ts'
import { ancestorFolders } from './layout.ts'
import { IS_WINDOWS, killOrphans, killTree, killOnExit } from './processes.ts'

const MAX_OUTPUT_CHARACTERS = 256 * 1024
const GRACE_MS = 3000

export type CommandOptions = {
  command: Command
  cwd: string
  env: NodeJS.ProcessEnv
  logFile?: string
}

/** A running command from the project's config: a check, a service or a setup step. */
export type RunningCommand = {
  pid: number | undefined
  /** Resolves with the reason for failure, or null on exit code 0, after killing leftover child processes. */
  ended: Promise<string | null>
  output: () => string
  stdout: () => string
  stop: () => Promise<void>
}

/** Returns `process.env` without the `NODE_ENV=development` that Vite sets, as the user's shell would have it. */
export function shellEnvironment(): NodeJS.ProcessEnv {
  const { NODE_ENV, ...rest } = process.env
  return NODE_ENV === 'development' ? rest : { ...process.env }
}

export function lastLines(text: string, count = 15): string {
  return text
    .trimEnd()
    .split(/\r?\n/)
    .slice(-count)
    .map((line) => line.slice(0, 400))
    .join('\n')
}

/** Starts a command with the `node_modules/.bin` folders on `PATH`, as an npm script would have them. */
export function startCommand({ command, cwd, env, logFile }: CommandOptions): RunningCommand {
  const [program = '', ...args] = [command].flat()
  const key = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH'
  const path = [
    ...ancestorFolders(cwd).map((folder) => join(folder, 'node_modules', '.bin')),
    env[key],
  ].join(delimiter)
  const child = spawn(program, args, {
    cwd,
    env: { ...env, [key]: path },
    shell: typeof command === 'string',
    detached: !IS_WINDOWS,
    windowsHide: true,
  }) as ChildProcessWithoutNullStreams
  const cancelWatchdog = killOnExit(child.pid)
  if (logFile) mkdirSync(dirname(logFile), { recursive: true })
  const log = logFile ? createWriteStream(logFile).on('error', debugError) : undefined
  let [output, stdout] = ['', '']
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      const text = stripVTControlCharacters(chunk)
      log?.write(text)
      output = (output + text).slice(-MAX_OUTPUT_CHARACTERS)
      if (stream === child.stdout) stdout = (stdout + text).slice(-MAX_OUTPUT_CHARACTERS)
    })
  }
  let isStopping = false
  const ended = new Promise<string | null>((resolve) => {
    child.once('error', (error) => resolve(`could not start: ${error.message}`))
    child.once('exit', () => {
      // During `stop()`, the shell exits before its server has shut down, so that server must not be killed yet.
      if (!isStopping) killOrphans(child.pid)
      // A descendant that left the process group can keep the pipes open, which would block the `close` event.
      setTimeout(() => [child.stdout, child.stderr].forEach((it) => it.destroy()), GRACE_MS).unref()
    })
    child.once('close', (code, signal) =>
      resolve(code === 0 ? null : signal ? `was ended by ${signal}` : `exited with code ${code}`),
    )
  }).finally(() => {
    killOrphans(child.pid)
    cancelWatchdog()
    log?.end()
  })
  return {
    pid: child.pid,
    ended,
    output: () => output,
    stdout: () => stdout,
    async stop() {
      // Signal only a running child: after it exits, the system may reuse its process id.
      const isRunning = child.exitCode === null && child.signalCode === null
      isStopping = true
      if (isRunning) killTree(child.pid, 'SIGTERM')
      const timer = isRunning ? setTimeout(() => killTree(child.pid), GRACE_MS) : undefined
      await ended
      clearTimeout(timer)
    },
  }
}

export type CommandResult = { failure: string | null; output: string; stdout: string }

/** Runs a command to completion, or stops it when it times out or the signal aborts. */
export async function runCommand(
  options: CommandOptions,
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
